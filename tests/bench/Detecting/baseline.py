"""POST /detect as DOODS2 serves it, with FastAPI, OpenCV and onnxruntime, for a YOLOX model: baseline.py MODEL LABELS PORT"""
import base64
import sys

import cv2
import numpy as np
import onnxruntime
import uvicorn
from fastapi import FastAPI
from pydantic import BaseModel

model, labels, port = sys.argv[1], sys.argv[2].split(","), int(sys.argv[3])
session = onnxruntime.InferenceSession(model, providers=["CPUExecutionProvider"])
side = session.get_inputs()[0].shape[-1]
cells = np.array([(x, y, step) for step in (8, 16, 32) for y in range(side // step) for x in range(side // step)], np.float32)
app = FastAPI()


class Request(BaseModel):
    id: str = ""
    data: str
    detect: dict[str, float]


# As in DOODS2, the work is done on the event loop, and the runtime spreads each inference over the cores.
@app.post("/detect")
async def detect(request: Request):
    picture = cv2.imdecode(np.frombuffer(base64.b64decode(request.data), np.uint8), cv2.IMREAD_COLOR)
    scale = side / max(picture.shape[:2])
    height, width = (round(size * scale) for size in picture.shape[:2])
    canvas = np.full((side, side, 3), 114, np.uint8)
    canvas[:height, :width] = cv2.resize(picture, (width, height))
    rows = session.run(None, {session.get_inputs()[0].name: canvas.transpose(2, 0, 1)[None].astype(np.float32, order="C")})[0][0]

    least = request.detect["*"] / 100
    likely = rows[:, 4] >= least
    rows, grid = rows[likely], cells[likely]
    classes, scores = rows[:, 5:].argmax(1), rows[:, 4] * rows[:, 5:].max(1)
    sizes = np.exp(rows[:, 2:4]) * grid[:, 2:]
    boxes = np.hstack([(rows[:, :2] + grid[:, :2]) * grid[:, 2:] - sizes / 2, sizes])
    detections = []
    for index in cv2.dnn.NMSBoxesBatched(boxes.tolist(), scores.tolist(), classes.tolist(), least, 0.5):
        x, y, across, down = boxes[index]
        edges = np.clip([y / height, x / width, (y + down) / height, (x + across) / width], 0, 1).tolist()
        box = dict(zip(("top", "left", "bottom", "right"), edges))
        detections.append(box | {"label": labels[classes[index]], "confidence": float(scores[index]) * 100})
    return {"id": request.id, "detections": detections}


uvicorn.run(app, host="127.0.0.1", port=port, log_level="warning")
