using Prometheus;
using Ttn.Cluster.Wire;

namespace Ttn.Cluster.Queue;

/// <summary>What the coordinator tells Prometheus.</summary>
internal sealed class JobMetrics
{
    private static readonly HistogramConfiguration Seconds = new() { Buckets = Histogram.ExponentialBuckets(0.01, 4, 12) };

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly Lock scraping = new();
    private readonly MetricFactory make;
    private readonly IJobExecutor executor;
    private readonly Func<IReadOnlyList<JobStatus>> jobs;
    private readonly Counter ended, crowdedOut, checkpoints;
    private readonly Histogram waiting, running;

    public JobMetrics(IJobExecutor executor, Func<IReadOnlyList<JobStatus>> jobs)
    {
        (this.executor, this.jobs, make) = (executor, jobs, Metrics.WithCustomRegistry(registry));
        ended = make.CreateCounter("ttn_jobs_ended_total", "Jobs that have ended, by their final state.", "state");
        crowdedOut = make.CreateCounter("ttn_jobs_crowded_out_total", "Times that a job gave way for lack of memory.");
        checkpoints = make.CreateCounter("ttn_checkpoints_total", "Checkpoints that have been committed.");
        waiting = make.CreateHistogram("ttn_job_wait_seconds", "From a job's submission to its first start.", Seconds);
        running = make.CreateHistogram("ttn_job_run_seconds", "From a job's first start to its end.", Seconds);
        foreach (JobState state in (JobState[])[JobState.Done, JobState.Failed, JobState.Cancelled])
            ended.WithLabels(NameOf(state)).Publish();
    }

    public void Started(JobStatus job) => waiting.Observe((job.Started!.Value - job.Submitted).TotalSeconds);

    public void Ended(JobStatus job)
    {
        ended.WithLabels(NameOf(job.State)).Inc();
        if (job.Ended - job.Started is { } time)
            running.Observe(time.TotalSeconds);
    }

    public void CrowdedOut() => crowdedOut.Inc();

    public void Checkpointed() => checkpoints.Inc();

    /// <summary>In the text format.</summary>
    public byte[] Scrape()
    {
        using var text = new MemoryStream();
        lock (scraping)
        {
            Measure();
            registry.CollectAndExportAsTextAsync(text).GetAwaiter().GetResult();
        }

        return text.ToArray();
    }

    private static string NameOf(JobState state) => state.ToString().ToLowerInvariant();

    /// <summary>Without the series of workers that have gone.</summary>
    private static Collector<T> Emptied<T>(Collector<T> family)
        where T : ChildBase
    {
        family.GetAllLabelValues().ToList().ForEach(labels => family.RemoveLabelled(labels));
        return family;
    }

    private void Measure()
    {
        (IReadOnlyList<JobStatus> all, IReadOnlyList<WorkerStatus> workers) = (jobs(), executor.Workers);
        foreach (JobState state in (JobState[])[JobState.Queued, JobState.Running])
        {
            make.CreateGauge("ttn_jobs", "Unfinished jobs, by state.", "state").WithLabels(NameOf(state))
                .Set(all.Count(job => job.State == state));
        }

        make.CreateGauge("ttn_workers", "Workers that are ready for jobs.").Set(workers.Count);
        make.CreateCounter("ttn_workers_lost_total", "Workers that went without taking leave.").IncTo(executor.WorkersLost);
        make.CreateGauge("ttn_coordinator_memory_resident_bytes", "The coordinator's whole process.").Set(Environment.WorkingSet);
        OfWorkers("memory_budget_bytes", "What a worker's tensors may take.", worker => worker.MemoryBudget);
        OfWorkers("memory_used_bytes", "What a worker's tensors take.", worker => worker.MemoryUsed);
        OfWorkers("memory_resident_bytes", "A worker's whole process.", worker => worker.MemoryResident);
        OfWorkers("threads", "A worker's compute threads.", worker => worker.Threads);
        OfWorkers("load_cores", "The cores that a worker has kept busy in the last second.", worker => worker.Load);
        Collector<Counter.Child> bytes = Emptied(
            make.CreateCounter("ttn_link_bytes_total", "Bytes sent over a link.", "from", "to"));
        Collector<Counter.Child> messages =
            Emptied(make.CreateCounter("ttn_link_messages_total", "Messages sent over a link.", "from", "to"));
        foreach ((string from, Traffic sent) in executor.Links)
        {
            bytes.WithLabels(from, sent.To).Inc(sent.Bytes);
            messages.WithLabels(from, sent.To).Inc(sent.Parcels);
        }

        void OfWorkers(string name, string help, Func<WorkerStatus, double> read)
        {
            Collector<Gauge.Child> family = Emptied(make.CreateGauge($"ttn_worker_{name}", help, "worker"));
            foreach (WorkerStatus worker in workers)
                family.WithLabels(worker.Name).Set(read(worker));
        }
    }
}
