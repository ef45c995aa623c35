using System.Security.Cryptography.X509Certificates;
using Ttn.Cluster.Api;
using Ttn.Cluster.Security;
using Ttn.Jobs.Requests;

namespace Ttn;

/// <summary>
/// Runs circuits on a cluster, through its coordinator. It can be used from several threads at once. A job's failure is the same
/// <see cref="TtnException"/> as from a <see cref="Simulator"/>; a coordinator out of reach is a
/// <see cref="RunFailedException"/>.
/// </summary>
public sealed class ClusterClient : IDisposable
{
    private readonly ApiClient api;

    /// <summary>Reads the credentials. Nothing is sent yet.</summary>
    /// <param name="coordinator">Its API, such as <c>http://127.0.0.1:7411</c>.</param>
    /// <param name="credentialsFolder">Holds <c>certificate.pem</c> and <c>token</c>. For HTTPS, and only for it.</param>
    /// <exception cref="BadInputException">The credentials cannot be read, or do not go with the address.</exception>
    public ClusterClient(Uri coordinator, string? credentialsFolder = null)
    {
        ArgumentNullException.ThrowIfNull(coordinator);
        if (coordinator is not { IsAbsoluteUri: true, Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
            throw new ArgumentException("A coordinator's address is like http://127.0.0.1:7411.", nameof(coordinator));
        if (coordinator.Scheme == Uri.UriSchemeHttps && credentialsFolder is null)
            throw new BadInputException($"{coordinator} needs credentials", null, "give the cluster's folder of them", null);
        api = Boundary.Run(() =>
        {
            Credentials? credentials = credentialsFolder is null ? null : new Credentials(credentialsFolder);
            X509Certificate2? certificate = credentials?.ReadCertificate();
            return new ApiClient(coordinator, certificate, credentials?.ReadToken());
        });
    }

    /// <summary>Submits a circuit and waits for its result, also while the cluster has no worker.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="options">What to report; null means 1,024 shots of the exact state.</param>
    /// <param name="progress">Called a few times a second while the job runs.</param>
    /// <param name="cancellationToken">Ends the wait, and cancels the job if the coordinator can be reached.</param>
    public Task<RunResult> RunAsync(
        QuantumCircuit circuit,
        RunOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(circuit);
        Request request = circuit.RequestWith(options);
        return Boundary.RunAsync(() => Delivery.OfAsync(
            context => RemoteJob.RunAsync(request, api, context, cancellationToken), circuit, options, progress));
    }

    /// <summary>
    /// Queues a circuit, and returns the job's id, which <c>ttn status</c> and <c>ttn result</c> take too. With
    /// <see cref="RunOptions.SaveTo"/> the coordinator keeps the state, and the file is left to <see cref="GetResultAsync"/>.
    /// </summary>
    public Task<string> SubmitAsync(
        QuantumCircuit circuit, RunOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(circuit);
        Request request = circuit.RequestWith(options);
        return Boundary.RunAsync(async () => (await api.SubmitAsync(request, cancellationToken)).Id);
    }

    /// <summary>Waits for a job that this or another process submitted.</summary>
    /// <param name="jobId">The job.</param>
    /// <param name="stateVector">Whether to fetch the dense vector, which the job must have asked for.</param>
    /// <param name="saveTo">A file for the final state, which the job must have saved.</param>
    /// <param name="progress">Called a few times a second while the job runs.</param>
    /// <param name="cancellationToken">Ends the wait. The job goes on.</param>
    public Task<RunResult> GetResultAsync(
        string jobId,
        bool stateVector = false,
        string? saveTo = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(jobId);
        return Boundary.RunAsync(() => Delivery.OfAsync(
            context => new RemoteJob(api, jobId, context, cancellationToken).WaitAsync(), stateVector, saveTo, progress));
    }

    /// <summary>Cancels a job that has not ended. Whoever waits for it gets a <see cref="RunFailedException"/>.</summary>
    public Task CancelAsync(string jobId, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(jobId);
        return Boundary.RunAsync(() => api.CancelAsync(jobId, cancellationToken));
    }

    /// <summary>Closes the connections. Jobs go on.</summary>
    public void Dispose() => api.Dispose();
}
