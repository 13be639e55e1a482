"""Prints the area of the largest outline that imagenode's steps find in each raw 640x480 frame.

usage: areas.py FRAMES KERNEL
"""
import sys

import cv2
import numpy as np

kernel = int(sys.argv[2])
average = None
for frame in np.memmap(sys.argv[1], mode="r").reshape(-1, 720, 640):
    grey = cv2.GaussianBlur(frame[:480], (kernel, kernel), 0)
    if average is None:
        average = grey.astype(float)
    cv2.accumulateWeighted(grey, average, 0.5)
    changed = cv2.threshold(cv2.absdiff(grey, cv2.convertScaleAbs(average)), 5, 255, cv2.THRESH_BINARY)[1]
    outlines = cv2.findContours(cv2.dilate(changed, None, iterations=2), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    print(max(map(cv2.contourArea, outlines), default=0))
