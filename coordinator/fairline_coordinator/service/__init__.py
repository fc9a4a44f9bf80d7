"""The gRPC service: durable jobs, their events, and who may see them."""
