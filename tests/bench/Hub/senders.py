"""senders.py ADDRESS SECONDS JPEG...: 16 REQ senders, each with one picture under way. Prints replies in all, and a second.

They share one process, so that the load takes little of the CPU that the hub needs. The first seconds are not timed.
"""
import itertools
import json
import sys
import time

import zmq

SENDERS = 16
WARM_UP = 4

address, seconds, *files = sys.argv[1:]
pictures = itertools.cycle([open(file, "rb").read() for file in files])
context = zmq.Context()
poller = zmq.Poller()
headers = {}


def send(socket):
    socket.send(headers[socket], zmq.SNDMORE)
    socket.send(next(pictures))


for number in range(SENDERS):
    sender = context.socket(zmq.REQ)
    sender.connect(address)
    poller.register(sender, zmq.POLLIN)
    headers[sender] = json.dumps({"msg": f"node{number}|jpg"}).encode()
    send(sender)

start = time.monotonic() + WARM_UP
end = start + float(seconds)
replies = timed = 0
waiting = SENDERS
while waiting:
    for sender, _ in poller.poll(60_000) or sys.exit("The hub does not answer."):
        if (reply := sender.recv()) != b"OK":
            sys.exit(f"The hub answered {reply}.")
        now = time.monotonic()
        replies += 1
        timed += start <= now < end
        if now < end:
            send(sender)
        else:
            waiting -= 1
print(replies, timed / float(seconds))
