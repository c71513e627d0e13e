FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements.lock .
RUN python -m venv /opt/peregon && /opt/peregon/bin/pip install --no-cache-dir -r requirements.lock
COPY . .
RUN /opt/peregon/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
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
