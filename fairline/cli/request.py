"""fairline request"""

import typer

from fairline.cli.parameters import (
    ChangePrice,
    FreezeBefore,
    InstanceFolder,
    MethodChoice,
    ObjectiveChoice,
    Seed,
    StartFrom,
    TimeLimit,
    search_options,
)
from fairline.cli.remote import sendable
from fairline.cli.search_input import read_search
from fairline.cli.submit import Key, MaxWorkers, Name, job_name
from fairline_model.options import Method


def request(
    folder: InstanceFolder,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    workers: MaxWorkers = None,
    method: MethodChoice = Method.AUTO,
    objective: ObjectiveChoice = None,
    start_from: StartFrom = None,
    change_price: ChangePrice = None,
    freeze_before: FreezeBefore = None,
    name: Name = None,
    key: Key = None,
) -> None:
    """Print as JSON the request that submit would send, for a client in another language."""
    # Imported late, so that the help does not wait for protobuf.
    from google.protobuf.json_format import MessageToJson

    from fairline_proto.v1.submissions import submission_to_proto

    options = search_options(method, objective, time_limit, seed, start_from, change_price)
    instance, options = read_search(folder, start_from, options, freeze_before)
    message = submission_to_proto(instance, options, workers, job_name(folder, name), sendable(key) or "")
    typer.echo(MessageToJson(message, preserving_proto_field_name=True))  # ASCII, so safe in any terminal.
