"""Saves one photograph in each form that people send: pictures.py SOURCE FOLDER"""
import sys
from pathlib import Path

from PIL import Image

photo, folder = Image.open(sys.argv[1]).convert("RGB"), Path(sys.argv[2])
photo.save(folder / "progressive.jpg", progressive=True, quality=92)
photo.convert("CMYK").save(folder / "cmyk.jpg", quality=92)
photo.convert("L").save(folder / "grey.jpg", quality=92)
photo.convert("RGBA").save(folder / "alpha.png", compress_level=1)
photo.convert("L").save(folder / "grey.png", compress_level=1)
photo.convert("I").point(lambda value: value * 257).save(folder / "16-bit.png", bits=16, compress_level=1)
photo.quantize(method=Image.FASTOCTREE).save(folder / "palette.png", compress_level=1)
photo.save(folder / "lossy.webp", quality=92, method=0)
photo.save(folder / "plain.bmp")
photo.resize((4000, 3000)).save(folder / "12-megapixels.jpg", quality=85)
Image.new("1", (8000, 8000)).save(folder / "64-megapixels.png", compress_level=1)

# Each is stored so that its EXIF orientation turns it upright.
turns = [Image.FLIP_LEFT_RIGHT, Image.ROTATE_180, Image.FLIP_TOP_BOTTOM, Image.TRANSPOSE]
for orientation, turn in enumerate(turns + [Image.ROTATE_90, Image.TRANSVERSE, Image.ROTATE_270], start=2):
    exif = Image.Exif()
    exif[0x0112] = orientation
    photo.transpose(turn).save(folder / f"exif-{orientation}.jpg", exif=exif, quality=92)
