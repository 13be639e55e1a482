# shellcheck shell=bash
# The real programs that the tests run against. Needs setup.sh.

need_test_peers() {
  need_programs ffmpeg chromium git prometheus
  need_cluster_servers
  need_gstreamer
  need_turbojpeg
  need_python_modules aiosmtpd websockets zmq
  /usr/bin/python3 -c "import PIL" 2>/dev/null || apt_install python3-pil
  need_conda_programs mediamtx=mediamtx kube-apiserver=kubernetes-server=1.34 etcd=etcd actionlint=actionlint \
    mosquitto=mosquitto ntfy=ntfy helm=kubernetes-helm grpcurl=grpcurl
  need_demo_footage || say "The demo footage could not be fetched."
}
