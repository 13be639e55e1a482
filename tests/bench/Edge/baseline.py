"""imagenode's motion detector in Python and OpenCV, sending to a hub as the edge node does.

usage: baseline.py HUB FPS [VIDEO]

Without a video it reads rpicam-vid's raw frames. It then takes their luma as the grey picture and converts only the frames
that it sends, which is less work than imagenode does. On SIGTERM it prints how many frames it looked at.
"""
import collections
import signal
import subprocess
import sys
import time

import cv2
import numpy as np
import zmq

WIDTH, HEIGHT = 640, 480
KERNEL, DELTA, LEAST_AREA, LEAST_FRAMES, SEND_COUNT = 15, 5, WIDTH * HEIGHT * 1.5 // 100, 3, 5


def camera_frames(fps):
    camera = subprocess.Popen(["rpicam-vid", f"--framerate={fps}"], stdout=subprocess.PIPE, pipesize=1 << 20)
    while data := camera.stdout.read(WIDTH * HEIGHT * 3 // 2):
        frame = np.frombuffer(data, np.uint8).reshape(-1, WIDTH)
        yield frame, frame[:HEIGHT]


def video_frames(fps, path):
    due = time.monotonic()
    while True:
        video = cv2.VideoCapture(path, cv2.CAP_FFMPEG, [cv2.CAP_PROP_N_THREADS, 1])
        while (frame := video.read()[1]) is not None:
            yield frame, cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)
            due += 1 / fps
            time.sleep(max(0, due - time.monotonic()))


def send(text, image):
    hub.send_json({"msg": text}, zmq.SNDMORE)
    hub.send(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 95])[1])
    hub.recv()


def stop(*_):
    print(f"Looked at {looked} frames")
    sys.exit()


# More threads would only add to its CPU time.
cv2.setNumThreads(1)
signal.signal(signal.SIGTERM, stop)
hub = zmq.Context().socket(zmq.REQ)
hub.connect(sys.argv[1])
rate = float(sys.argv[2])
recent = collections.deque(maxlen=SEND_COUNT)
average = state = None
looked = moving_frames = still_frames = 0

for picture, grey in video_frames(rate, sys.argv[3]) if len(sys.argv) > 3 else camera_frames(rate):
    looked += 1
    recent.append(picture)
    grey = cv2.GaussianBlur(grey, (KERNEL, KERNEL), 0)
    if average is None:
        average = grey.astype(np.float32)
    cv2.accumulateWeighted(grey, average, 0.5)
    changed = cv2.threshold(cv2.absdiff(grey, cv2.convertScaleAbs(average)), DELTA, 255, cv2.THRESH_BINARY)[1]
    outlines = cv2.findContours(cv2.dilate(changed, None, iterations=2), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if any(cv2.contourArea(outline) >= LEAST_AREA for outline in outlines):
        moving_frames += 1
    else:
        moving_frames, still_frames = 0, still_frames + 1

    before = state
    if moving_frames >= LEAST_FRAMES:
        state, still_frames = "moving", 0
    elif still_frames >= LEAST_FRAMES:
        state = "still"
    if state != before:
        send(f"Python|motion|{state}", np.zeros((3, 3), np.uint8))
        while recent:
            picture = recent.popleft()
            send("Python|jpg", picture if picture.ndim == 3 else cv2.cvtColor(picture, cv2.COLOR_YUV2BGR_I420))
