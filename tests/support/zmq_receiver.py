"""Receives as a hub or a subscriber does, with libzmq, and prints each message as a JSON list of base64 frames.

usage: zmq_receiver.py rep ADDRESS [--key SECRET] [--replies FIRST SECOND ...]
       zmq_receiver.py sub ADDRESS [--key PUBLIC]
"""
import argparse
import base64
import json

import zmq

parser = argparse.ArgumentParser()
parser.add_argument("pattern", choices=["rep", "sub"])
parser.add_argument("address")
parser.add_argument("--key", type=bytes.fromhex, help="a CURVE key's Z85 text, in hex, since it may start with a dash")
parser.add_argument("--replies", nargs="*", default=[], help="the first replies; the rest are OK")
arguments = parser.parse_args()

socket = zmq.Context().socket(zmq.REP if arguments.pattern == "rep" else zmq.SUB)
if arguments.pattern == "rep":
    if arguments.key:
        socket.curve_server = True
        socket.curve_secretkey = arguments.key
    socket.bind(arguments.address)
else:
    if arguments.key:
        socket.curve_serverkey = arguments.key
        socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()
    socket.subscribe(b"")
    socket.connect(arguments.address)

replies = iter(arguments.replies)
while True:
    print(json.dumps([base64.b64encode(frame).decode() for frame in socket.recv_multipart()]), flush=True)
    if arguments.pattern == "rep":
        socket.send_string(next(replies, "OK"))
