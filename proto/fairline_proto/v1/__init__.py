"""`fairline.v1`: the .proto, its generated stubs, and conversion to and from the model."""
