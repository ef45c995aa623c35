using Ttn.Cluster.Queue;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>Seeded loads in simulated time, on a cluster that gives its memory to the oldest job.</summary>
public sealed class SchedulerTests
{
    private static readonly SchedulerSettings Settings = new(8, 2, TimeSpan.FromSeconds(10));

    [Fact]
    public void Under_any_load_every_job_ends_and_the_oldest_is_never_set_back()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            Job[] jobs = [.. Enumerable.Range(0, 60).Select(_ => random.Next(4) == 0
                ? new Job(random.Next(300), random.Next(11, 60), random.NextDouble(), IsForeseen: random.Next(2) == 0)
                : new Job(random.Next(300), 1, 0.01, false))];

            Simulate(jobs);

            Assert.InRange(jobs.Max(job => job.End), 1, 300 + 2 * jobs.Sum(job => job.Seconds));
        }
    }

    [Fact]
    public void A_small_job_passes_a_queue_of_large_ones()
    {
        Job small = new(30, 1, 0.01, false);

        Simulate([.. Enumerable.Range(0, 50).Select(_ => new Job(0, 100, 0.1, IsForeseen: true)), small]);

        Assert.Equal(31, small.End);
    }

    [Fact]
    public void Jobs_under_which_coordinators_have_died_run_one_at_a_time()
    {
        var scheduler = new Scheduler(Settings);
        Turn[] turns = [new() { IsSuspect = true }, new() { IsSuspect = true }, new()];
        Array.ForEach(turns, scheduler.Add);

        Assert.Equal([turns[0], turns[2]], scheduler.Decide(default, hasFreeMemory: true).Start);
    }

    /// <summary>A job takes its memory in its second second, and starts again from nothing if it is stopped.</summary>
    private static void Simulate(Job[] jobs)
    {
        var scheduler = new Scheduler(Settings);
        List<Job> open = [];
        for (int second = 0; Array.Exists(jobs, job => job.End == 0); second++)
        {
            Assert.InRange(second, 0, 100_000);
            var now = TimeSpan.FromSeconds(second);
            foreach (Job job in jobs.Where(job => job.Arrival == second))
            {
                open.Add(job);
                scheduler.Add(job.Turn);
            }

            (_, List<Turn> stop) = scheduler.Decide(now, open.Sum(job => job.Held) < 0.95);
            Assert.True(open.Count == 0 || (open[0].Turn.Since is not null && !stop.Contains(open[0].Turn)));
            Job[] running = [.. open.Where(job => job.Turn.Since is not null)];
            Assert.InRange(running.Length, 0, Settings.AtOnce + 1);
            Assert.InRange(running.Skip(1).Count(job => job.Turn is { IsLong: true, IsYielding: false }), 0, Settings.LongAtOnce);
            double free = 1;
            foreach (Job job in running)
            {
                (job.Done, job.Turn.Expected) = (job.Done + 1, job.IsForeseen ? job.Seconds : 0);
                if (stop.Contains(job.Turn) || job.Held > free)
                {
                    Scheduler.PutBack(job.Turn, now, wasCrowdedOut: job.Held > free);
                    job.Done = 0;
                }
                else if (job.Done == job.Seconds)
                {
                    job.End = second + 1;
                    scheduler.Remove(job.Turn);
                    open.Remove(job);
                }

                free -= job.Held;
            }
        }
    }

    private sealed record Job(int Arrival, int Seconds, double Memory, bool IsForeseen)
    {
        public Turn Turn { get; } = new();

        public int Done { get; set; }

        public int End { get; set; }

        public double Held => Done > 1 ? Memory : 0;
    }
}
