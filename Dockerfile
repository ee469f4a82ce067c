ARG NODE_VERSION=24.16.0

# This image has the compiler that SQLite needs where its prebuilt binary cannot be downloaded.
FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit && npm rebuild better-sqlite3

# The image holds what the npm package holds, with the locked dependencies.
COPY . ./
RUN npm pack --silent \
  && mkdir -p /opt/astrocyte/bin \
  && tar -xzf ./*.tgz -C /opt/astrocyte --strip-components=1 --no-same-owner \
  && npm prune --omit=dev --ignore-scripts --no-audit \
  && mv node_modules /opt/astrocyte/

# TypeScript outlasts the pruning, as a peer of Qdrant's client, which never loads it.
WORKDIR /opt/astrocyte
RUN chmod 755 dist/src/cli/main.js \
  && ln -s ../dist/src/cli/main.js bin/astrocyte \
  && rm -rf node_modules/onnxruntime-node/bin/*/darwin node_modules/onnxruntime-node/bin/*/win32 \
    node_modules/better-sqlite3/deps node_modules/better-sqlite3/build/Release/obj* \
    node_modules/typescript node_modules/@typescript node_modules/.bin/tsc \
  && mkdir /empty

# A mirror of huggingface.co, if there is one. The model's files are checked against pinned hashes.
ARG HF_ENDPOINT=""
RUN XDG_CACHE_HOME=/opt/astrocyte/cache bin/astrocyte download-model \
  && chmod -R a+rX /opt/astrocyte

FROM node:${NODE_VERSION}-bookworm-slim
COPY --from=build /opt/astrocyte /opt/astrocyte
COPY --from=build --chown=10001:10001 /empty /var/lib/astrocyte
# The model is in the cache, and not in ASTROCYTE_MODEL_DIR, so that a file can name another.
ENV PATH=/opt/astrocyte/bin:$PATH \
  NODE_ENV=production \
  XDG_CACHE_HOME=/opt/astrocyte/cache \
  ASTROCYTE_HOST=0.0.0.0 \
  ASTROCYTE_DATA_DIR=/var/lib/astrocyte
USER 10001:10001
WORKDIR /var/lib/astrocyte
VOLUME /var/lib/astrocyte
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=15s --start-period=60s CMD ["astrocyte", "probe"]
ENTRYPOINT ["astrocyte"]
CMD ["serve"]
