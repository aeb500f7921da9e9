FROM golang:1.26-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends cmake dpkg-dev libc6-dev xz-utils
WORKDIR /src
COPY . .
ARG VERSION=devel
ARG INTERNAL=github.com/egoncheck/egoncheck/internal
RUN LDFLAGS_GO="-s -w -X $INTERNAL/text/version.stamped=$VERSION -X $INTERNAL/evidence/runfolder.inContainer=yes" \
    scripts/static "linux_$(go env GOARCH)" build -trimpath -o /out/egoncheck ./tools/egoncheck && \
    scripts/notices "linux_$(go env GOARCH)" >/out/NOTICES.txt && \
    cp LICENSE /out && cp "$(scripts/libxml2 "linux_$(go env GOARCH)")/Copyright" /out/LICENSE.libxml2 && mkdir -m 1777 /out/tmp /out/work

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out /
WORKDIR /work
ENTRYPOINT ["/egoncheck"]
