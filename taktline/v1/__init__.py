"""The stubs of the gRPC contract. `.ci/proto --write` generates them from proto/."""
