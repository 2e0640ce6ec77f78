"""The gRPC front end: admission, streaming, access, health and recovery."""
