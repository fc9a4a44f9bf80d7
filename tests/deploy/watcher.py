"""Prints a job's events as lines of JSON. It runs on the client's host: `watcher.py JOB`."""

import json
import os
import sys
from dataclasses import asdict

from fairline.client import Client

if __name__ == "__main__":
    with Client(
        os.environ["FAIRLINE_SERVER"],
        ca_file=os.environ["FAIRLINE_TLS_CA"],
        token=os.environ["FAIRLINE_TOKEN"],
    ) as client:
        for event in client.watch(sys.argv[1]):
            print(json.dumps({"number": event.number, **asdict(event.news)}, default=str), flush=True)
