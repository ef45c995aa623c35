using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Running;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>The shots of a dynamic circuit, on a plan that has been chosen. Each lane runs the opening for itself.</summary>
internal sealed class ShotErrand(Job job, Part part, Plan plan) : IErrand
{
    public static ShotErrand Read(BinaryReader reader, Job job)
    {
        Part part = reader.ReadBoolean() ? new Cones(job).PartOf(reader.ReadArray<int>()).Part
            : reader.ReadBoolean() ? new Frames(job.Compiled, job.Options).PartFor((FramedOutput)reader.ReadByte())
            : Part.Whole(job);
        (Tree tree, Truncation truncation) = reader.ReadPlan();
        CostModel model = job.Compiled.ModelOf(part.Circuit, job.Options.Tree.Kind, cap: null);
        return new ShotErrand(job, part, new Plan(model.Circuit, model.Predict(tree), truncation));
    }

    public void Write(BinaryWriter writer)
    {
        Errands.WriteHead(writer, job.Request, isOfRows: false);
        writer.Write(part.Strings is not null);
        if (part.Strings is not null)
            writer.WriteArray(part.Strings);
        else
            writer.Write(part.Frame is not null);
        if (part.Frame is var (output, _))
            writer.Write((byte)output);
        writer.WritePlan(plan.Tree, plan.Truncation);
    }

    public IBatch ReadBatch(BinaryReader reader) => BranchTotals.Read(part, reader);

    public ILane OpenLane(CancellationToken cancellation) => new Lane(job, part, plan, cancellation);

    private sealed class Lane(Job job, Part part, Plan plan, CancellationToken cancellation) : ILane
    {
        private Run? run;
        private IShotReader? reader;

        public async Task<IBatch> DoAsync(long first, long end)
        {
            if (reader is null || reader.HasPassed(first))
            {
                await DisposeAsync();
                run = await Run.StartAsync(
                    await job.Host.OpenAsync(plan.Prediction, cancellation), plan, cancellation, job.Compiled.Origin);
                await run.AdvanceAsync();
                await run.CanonicalizeAsync();
                reader = part.ReaderOf(run, job.Questions);
            }

            var totals = new BranchTotals(part, first);
            while (totals.End < end)
                await reader.AddAsync(totals, end);
            return totals;
        }

        public ValueTask DisposeAsync() => run?.DisposeAsync() ?? default;
    }
}
