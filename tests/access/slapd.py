"""Debian's slapd as a throw-away directory on loopback, with a certificate for 127.0.0.1."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager

from tests.support.waiting import free_port, wait_for

BASE = "dc=railway,dc=test"
READER, READER_PASSWORD = f"cn=reader,{BASE}", "reader-$ecret-58"
DIRECTORY_PASSWORD = "Пароль из каталога 58"
CONFIGURATION = f"""\
include /etc/ldap/schema/core.schema
attributetype ( 1.2.840.113556.1.4.221 NAME 'sAMAccountName' EQUALITY caseIgnoreMatch
  SYNTAX 1.3.6.1.4.1.1466.115.121.1.15 )
modulepath /usr/lib/ldap
moduleload back_mdb
TLSCertificateFile server.pem
TLSCertificateKeyFile server.key
# As Active Directory does, take a name with an empty password for an anonymous sign-in.
allow bind_anon_dn
database mdb
suffix "{BASE}"
directory .
access to * by users read by anonymous auth
"""
# The attribute that names each person, and any more that they have.
PEOPLE = {
    "uid=orlova": "description: peregon",
    "uid=stranger": "description: peregon",
    "uid=admin": "description: peregon",
    "uid=former": "description: left",
    "cn=Volkov": "sAMAccountName: volkov",
    "cn=First twin": "uid: twin",
    "cn=Second twin": "uid: twin",
}


def _entry(dn, more, password):
    own = dn.partition(",")[0].replace("=", ": ")
    name = "" if own.startswith("cn") else "cn: someone\n"
    kinds = "objectClass: person\nobjectClass: extensibleObject"
    return f"dn: {dn}\n{kinds}\n{own}\n{name}sn: someone\n{more}\nuserPassword: {password}\n"


def make_certificate(folder, name):
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    subject = f"-subj /CN={name} -addext subjectAltName=IP:127.0.0.1"
    command = f"openssl req -x509 -days 2 {key} {subject} -keyout {name}.key -out {name}.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return str(folder / f"{name}.pem")


def _program(name):
    if path := shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin"):
        return path
    raise RuntimeError(f"{name} is not installed: sudo apt-get install slapd")


class Slapd:
    def __init__(self, folder):
        self.folder, self.certificate = folder, make_certificate(folder, "server")
        self.port, self.tls_port = free_port(), free_port()
        self.plain_url = f"ldap://127.0.0.1:{self.port}"
        self.url = f"ldaps://127.0.0.1:{self.tls_port}"
        self.url_of_another_name = f"ldaps://127.0.0.2:{self.tls_port}"
        entries = [
            f"dn: {BASE}\nobjectClass: organization\nobjectClass: dcObject\no: test\ndc: railway\n",
            _entry(READER, "description: service", READER_PASSWORD),
            *(_entry(f"{rdn},{BASE}", more, DIRECTORY_PASSWORD) for rdn, more in PEOPLE.items()),
        ]
        (folder / "slapd.conf").write_text(CONFIGURATION)
        load = [_program("slapadd"), "-f", "slapd.conf"]
        subprocess.run(load, input="\n".join(entries).encode(), cwd=folder, check=True)

    def start(self):
        urls = f"{self.plain_url} {self.url} {self.url_of_another_name}"
        command = [_program("slapd"), "-d", "0", "-f", "slapd.conf", "-h", urls]
        self.process = subprocess.Popen(command, cwd=self.folder)
        wait_for(self._listens, "slapd")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _listens(self):
        assert self.process.poll() is None, "slapd has ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.2", self.tls_port)) == 0

    @contextmanager
    def stopped(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def hung(self):
        """It takes connections and never answers."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def variables(self):
        return {
            "PEREGON_LDAP_URL": self.url,
            "PEREGON_LDAP_CA_FILE": self.certificate,
            "PEREGON_LDAP_BASE": BASE,
            "PEREGON_LDAP_BIND_DN": READER,
            "PEREGON_LDAP_BIND_PASSWORD": READER_PASSWORD,
            "PEREGON_LDAP_TIMEOUT": "30",
        }
