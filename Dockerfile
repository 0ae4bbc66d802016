# One image for `fcp web`, `worker`, `beat`, `migrate`, `backup` and `restore`: see docs/running.md.
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/fcp && /opt/fcp/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/fcp /opt/fcp
RUN useradd --system --uid 10001 --create-home fcp && install -d -o fcp -m 700 /data
ENV PATH=/opt/fcp/bin:$PATH FCP_DATA_DIR=/data
USER fcp
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["fcp"]
CMD ["web", "--host", "0.0.0.0"]
