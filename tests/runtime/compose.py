"""docker-compose.yml, read as Compose reads it, and its containers as plain processes."""

import os
import re
import subprocess

import yaml

from tests.support.server import ROOT, Server

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
OWN_SERVICES = ("migrate", "web", "worker", "beat")


def filled_in(text, dotenv):
    def value(found):
        name, sign, otherwise = found.groups()
        return dotenv[name] if sign == "?" else dotenv.get(name) or otherwise

    return re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, text)


def environment_of(name, dotenv):
    service = SERVICES[name]
    passed_on = dotenv if service.get("env_file") == ".env" else {}
    listed = {key: filled_in(value, dotenv) for key, value in service["environment"].items()}
    return passed_on | listed


class Machine(Server):
    """A data folder and a port of its own. `hosts` maps Compose's addresses to real ones."""

    def __init__(self, programs, dotenv, hosts):
        super().__init__(program=[str(programs / "peregon")])
        self.admin_password = dotenv["PEREGON_ADMIN_PASSWORD"]
        self.places = hosts | {"0.0.0.0": "127.0.0.1", "8000": str(self.port)}
        self.places["/data"] = str(self.data)
        self.dotenv, self.running = dotenv, []
        self.image = {"PATH": f"{programs}:{os.defpath}", "HOME": str(self.scratch)}
        self.env = self.environment("web")

    def outside(self, text):
        """What is given in .env already names real places."""
        pattern = "|".join(map(re.escape, self.places))
        own = text in self.dotenv.values()
        return text if own else re.sub(pattern, lambda found: self.places[found[0]], text)

    def environment(self, name):
        variables = environment_of(name, self.dotenv)
        return self.image | {key: self.outside(value) for key, value in variables.items()}

    def up(self, name):
        command = [*self.program, *map(self.outside, SERVICES[name]["command"])]
        with (self.scratch / "log").open("a") as log:
            self.process = subprocess.Popen(
                command, env=self.environment(name), cwd=self.scratch, stdout=log, stderr=log
            )
        self.running.append(self.process)
        return self.process

    def passes_health_check(self, name):
        assert all(process.poll() in (None, 0) for process in self.running), self.log()
        kind, *words = map(self.outside, SERVICES[name]["healthcheck"]["test"])
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else words
        return not subprocess.run(
            command, env=self.env, capture_output=True, check=False
        ).returncode

    def down(self):
        while self.running:
            self.running[-1].kill()
            self.running.pop().wait()

    def close(self):
        self.down()
        super().close()
