"""A minimal JupyterHub for one class. See "One server for a class" in teaching.md."""

import sys

c = get_config()  # noqa: F821 (JupyterHub provides it)

# Loopback only. Put a web server with HTTPS in front before students connect from elsewhere.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# Students sign in with their accounts on this machine, if they are in this Unix group.
c.PAMAuthenticator.allowed_groups = {"students"}

# At each start, as the student: bring their own workspace up to date, then open it.
c.Spawner.cmd = [
    "/bin/sh",
    "-c",
    '"$0" -m tsedu init "$HOME/tsedu-course" && exec "$0" -m jupyterhub.singleuser "$@"',
    sys.executable,
]
c.Spawner.default_url = "/lab/tree/tsedu-course/notebooks/00_start_here.ipynb"
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.http_timeout = 120

# A kernel left open holds its memory, so stop those idle for an hour.
c.Spawner.args = ["--MappingKernelManager.cull_idle_timeout=3600"]
