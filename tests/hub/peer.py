"""An imageZMQ sender for the hub's tests: peer.py req|pub ADDRESS PLAN [SERVER_KEY]

PLAN is a JSON file with a list of messages. A message is a list of frames, each {"text": ...}, {"file": ...} or
{"fill": [bytes], "count": n}. As req, it prints each reply. As pub, it waits for a subscriber, publishes, and stays.
"""
import json
import sys
import time

import zmq


def frame_of(spec):
    if "text" in spec:
        return spec["text"].encode()
    if "file" in spec:
        with open(spec["file"], "rb") as file:
            return file.read()
    return bytes(spec["fill"]) * spec["count"]


pattern, address, plan, *server_key = sys.argv[1:]
with open(plan, encoding="utf-8") as file:
    messages = [[frame_of(spec) for spec in message] for message in json.load(file)]

socket = zmq.Context().socket(zmq.REQ if pattern == "req" else zmq.XPUB)
socket.rcvtimeo = 90_000
socket.linger = 0
if server_key:
    socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()
    socket.curve_serverkey = server_key[0].encode()

if pattern == "req":
    socket.connect(address)
    for message in messages:
        socket.send_multipart(message)
        print(socket.recv_string(), flush=True)
else:
    socket.bind(address)
    socket.recv()  # An XPUB is a PUB that is told of subscriptions.
    for message in messages:
        socket.send_multipart(message)
    time.sleep(600)
