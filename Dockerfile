FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/najimi \
    && /opt/najimi/bin/pip install --no-cache-dir --constraint requirements.lock '.[postgres,s3]'

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home najimi \
    && install --directory --owner=najimi --mode=700 /data /blobs /cache
COPY --from=build /opt/najimi /opt/najimi
COPY examples/publishing.txt /opt/najimi/
# Code that is compiled for the build machine's own processor would be compiled again on another.
ENV PATH=/opt/najimi/bin:$PATH NAJIMI_DATA_DIR=/data NAJIMI_CACHE_DIR=/cache NUMBA_CPU_NAME=generic
USER 10001
WORKDIR /home/najimi
# One small job unpacks the base, and compiles the search and the kernels that most jobs need.
RUN NAJIMI_DATA_DIR=/tmp/warm najimi adapt /opt/najimi/publishing.txt --method perceptron \
    && rm -r /tmp/warm

VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["najimi"]
CMD ["serve", "--host", "0.0.0.0"]
