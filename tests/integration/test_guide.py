import os
import re
import subprocess

from tests.support.api import admin_of
from tests.support.server import ROOT
from tests.support.waiting import wait_for


def test_the_guides_examples_run(own_server, receiver):
    guide = (ROOT / "docs" / "integration.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL))
    strict = 'set -eo pipefail; curl() { command curl --noproxy "*" --fail-with-body "$@"; }\n'
    env = {
        "PATH": os.environ["PATH"],
        "API": f"{own_server.url}/api/v1",
        "ADMIN_PASSWORD": own_server.admin_password,
        "RECEIVER": receiver.url,
    }
    command = ["bash", "-c", f'{strict}{script}\necho; echo "$ID $SECRET"']
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r'^data: {"seq":\d+,"type":"train.expected"', done.stdout, re.MULTILINE)
    admin, (hook, secret) = admin_of(own_server), done.stdout.splitlines()[-1].split()
    assert len(admin.all("/stations/SOF/orders")) == 1
    [closure, *_] = wait_for(lambda: receiver.verified(secret), "the replayed closure")
    assert closure["data"]["line"]["closed"] is True
    admin.post(f"/webhooks/{hook}/remove")
