# One image for front ends and workers. From the root of the checkout:
#
#   docker build --file deploy/Dockerfile --tag taktline:0.1.0 .

ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
# Debian drops superseded versions from its archive, so a pinned compiler would stop installing.
# hadolint ignore=DL3008
RUN apt-get update \
 && apt-get install --yes --no-install-recommends g++ \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY . .
RUN python -m venv /opt/taktline \
 && PIP_CONSTRAINT=/source/constraints.txt /opt/taktline/bin/pip install --no-cache-dir .

FROM ${BASE}
COPY --from=build /opt/taktline /opt/taktline
RUN useradd --uid 10001 --create-home taktline
ENV PATH=/opt/taktline/bin:$PATH
USER 10001:10001
WORKDIR /home/taktline
EXPOSE 50051 8080 9090
ENTRYPOINT ["taktline"]
CMD ["--help"]
