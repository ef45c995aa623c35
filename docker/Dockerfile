# From the repository's root: docker build --file docker/Dockerfile --tag ttn .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Ttn.Cli --configuration Release --output published --use-current-runtime --disable-build-servers \
    -p:SelfContained=false -p:PublishReadyToRun=true -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# A new volume takes the owner of the folder that it is mounted on. 1654 is the base image's user, app.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libopenblas0-pthread \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner 1654 --group 1654 /data /credentials
COPY --from=build /source/published /app
RUN ln --symbolic /app/Ttn.Cli /usr/local/bin/ttn

# ttn's own threads take the cores, and it chooses its own ports. TLS in .NET needs a home, under any user and a read-only root.
ENV OPENBLAS_NUM_THREADS=1 DOTNET_EnableDiagnostics=0 ASPNETCORE_HTTP_PORTS="" HOME=/tmp
USER 1654:1654
WORKDIR /data
EXPOSE 7410 7411

# The coordinator's check. Give a worker `ttn health --worker`.
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["ttn", "health"]
ENTRYPOINT ["ttn"]
CMD ["--help"]
