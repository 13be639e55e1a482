# Egret applies an edit of this file within seconds. Put FRIGATE_PASSWORD=... in egret.env, beside compose.yml.
cameras:
#  front_door: rtsp://viewer:{FRIGATE_PASSWORD}@192.168.1.10/main
