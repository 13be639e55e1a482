"""Sends each line of a file over a websocket, and prints the first answers: talk.py URL FILE COUNT"""
import asyncio
import sys

import websockets


async def talk(url, file, count):
    async with websockets.connect(url, max_size=None, max_queue=None) as socket:
        with open(file, encoding="utf-8") as lines:
            for line in lines:
                await socket.send(line)
        for _ in range(int(count)):
            print(await socket.recv())


asyncio.run(talk(*sys.argv[1:]))
