"""rep_hub.py ADDRESS FOLDER sync|nosync: a REP hub that writes each JPEG to its own file, and then replies."""
import json
import os
import sys
from datetime import datetime

import zmq

address, folder, mode = sys.argv[1:]
os.makedirs(folder)
socket = zmq.Context().socket(zmq.REP)
socket.bind(address)
while True:
    header, jpeg = socket.recv_multipart()
    node = json.loads(header)["msg"].split("|")[0]
    with open(f"{folder}/{node}-{datetime.now():%Y-%m-%dT%H.%M.%S.%f}.jpg", "wb", buffering=0) as file:
        file.write(jpeg)
        if mode == "sync":
            os.fsync(file.fileno())
    socket.send(b"OK")
