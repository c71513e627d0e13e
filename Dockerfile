# Any Debian or Ubuntu with `python3` 3.11 or newer and its `venv`.
ARG BASE=python:3.11-slim-bookworm

FROM $BASE AS build
ARG EXTRAS=
WORKDIR /source
COPY requirements.lock requirements-dev.lock ./
RUN python3 -m venv /opt/peregon && /opt/peregon/bin/pip install --no-cache-dir -r requirements.lock
# python-ldap has no wheels, so pip compiles it.
RUN if [ "$EXTRAS" = ldap ]; then \
        apt-get update \
        && apt-get install -y --no-install-recommends gcc libc6-dev python3-dev libldap2-dev libsasl2-dev \
        && /opt/peregon/bin/pip install --no-cache-dir -c requirements-dev.lock django-auth-ldap; \
    elif [ -n "$EXTRAS" ]; then \
        echo "EXTRAS must be empty or ldap, not $EXTRAS" >&2; exit 1; \
    fi
COPY . .
RUN /opt/peregon/bin/pip install --no-cache-dir --no-deps .

FROM $BASE
ARG EXTRAS=
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        ${EXTRAS:+ldap-utils libldap-common} \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 peregon \
    && install -d -o peregon -g peregon -m 700 /data
COPY --from=build /opt/peregon /opt/peregon
ENV PATH=/opt/peregon/bin:$PATH PEREGON_DATA=/data PYTHONUNBUFFERED=1 MALLOC_ARENA_MAX=2
USER peregon
WORKDIR /home/peregon
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["peregon"]
CMD ["serve", "--host", "0.0.0.0"]
