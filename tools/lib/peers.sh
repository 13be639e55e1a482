# shellcheck shell=bash
# The real programs that the tests run against. Needs setup.sh.

# What the quick tests need. Debian's promtool comes with Prometheus.
need_test_programs() {
  need_programs ffmpeg git
  has promtool || apt_install prometheus
  need_gstreamer
  need_turbojpeg
  need_python_modules websockets
  /usr/bin/python3 -c "import PIL" 2>/dev/null || apt_install python3-pil
  need_conda_programs actionlint=actionlint helm=kubernetes-helm grpcurl=grpcurl
  need_demo_footage || say "The demo footage could not be fetched."
}

# What the slow tests need besides.
need_test_servers() {
  need_programs chromium prometheus
  need_curl
  need_cluster_servers
  need_python_modules aiosmtpd zmq
  need_conda_programs mediamtx=mediamtx kube-apiserver=kubernetes-server=1.34 etcd=etcd mosquitto=mosquitto ntfy=ntfy
}
