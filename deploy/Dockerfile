# From the repository's root: docker build --file deploy/Dockerfile --tag randomized-fifo:0.2.0 .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY rfifo rfifo
COPY service service
COPY dispatch dispatch
COPY config config
RUN python -m venv --without-pip /opt/rfifo \
    && python -m pip --python /opt/rfifo/bin/python install --no-cache-dir --constraint constraints.txt '.[otel]'

FROM python:3.11-slim
COPY --from=build /opt/rfifo /opt/rfifo
# For the embedded server, when RFIFO_REDIS_URL is not set, and for an archive. A new volume takes their owner.
RUN install --directory --owner 10001 --group 10001 --mode 700 /data /archive
# Beyond loopback, the service refuses to start without RFIFO_AUTH_SECRET or RFIFO_JWKS_URL.
ENV PATH=/opt/rfifo/bin:$PATH \
    RFIFO_HOST="*" \
    RFIFO_PORT=8000 \
    RFIFO_DATA_DIR=/data
# Above the idle timeouts of common proxies, of which Google's 600 s is the longest.
ENV RFIFO_KEEP_ALIVE_SECONDS=620
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('localhost', int(os.environ['RFIFO_PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["rfifo"]
CMD ["serve"]
