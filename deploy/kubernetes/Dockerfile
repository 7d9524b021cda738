# The image for drivers and executors. From the repository's root:
#   docker build -f deploy/kubernetes/Dockerfile -t frames .
FROM ubuntu:24.04 AS runtime
RUN apt-get update && apt-get install --yes --no-install-recommends aspnetcore-runtime-10.0 ca-certificates \
    && rm -rf /var/lib/apt/lists/*

FROM runtime AS build
RUN apt-get update && apt-get install --yes --no-install-recommends dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli --configuration Release --output /opt/frames

FROM runtime
COPY --from=build /opt/frames /opt/frames
USER 1000
ENTRYPOINT ["dotnet", "/opt/frames/Frames.Cli.dll"]
