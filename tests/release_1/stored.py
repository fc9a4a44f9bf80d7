"""What commit 15950dd wrote, as make_fixtures.py tells. Never write these files again with later code."""

from pathlib import Path

from google.protobuf import descriptor_pool, duration_pb2, message_factory, timestamp_pb2

FIXTURES = Path(__file__).parent / "fixtures"

_POOL = descriptor_pool.DescriptorPool()
for _file in (duration_pb2, timestamp_pb2):
    _POOL.AddSerializedFile(_file.DESCRIPTOR.serialized_pb)
OLD_PROTO = _POOL.AddSerializedFile((FIXTURES / "descriptor.binpb").read_bytes())
OLD_SERVICE = OLD_PROTO.services_by_name["RosterService"]


def old_message(name: str):
    return message_factory.GetMessageClass(OLD_PROTO.message_types_by_name[name])


def old_call(channel, name: str, **fields):
    """As the first release's stubs make it."""
    method = OLD_SERVICE.methods_by_name[name]
    request, response = old_message(method.input_type.name), old_message(method.output_type.name)
    connect = channel.unary_stream if method.server_streaming else channel.unary_unary
    call = connect(f"/{OLD_SERVICE.full_name}/{name}", request.SerializeToString, response.FromString)
    return call(request(**fields), timeout=180)
