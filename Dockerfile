FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH
ARG VERSION=devel
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath \
    -ldflags "-s -w -X github.com/apiconform/apiconform/internal/version.stamp=$VERSION" -o bin/ ./cmd/apiconform
RUN mkdir /empty

# Not scratch: GitLab runs a job's script in the image's shell, and so does a token command.
FROM alpine:3.22
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/bin/apiconform /usr/local/bin/
# The journal of what a run creates goes under the working folder.
COPY --from=build --chown=65532:65532 /empty /data
WORKDIR /data
USER 65532:65532
ENTRYPOINT ["apiconform"]
CMD ["--help"]
