namespace LossDsl.Sweeps;

/// <summary>One thread's memory, and the sweeps that use it.</summary>
internal sealed class Worker
{
    private readonly ChainSweep _chain;
    private readonly StoredSweep _stored;
    private readonly ViterbiSweep _viterbi;

    public Worker(Job job, int index)
    {
        Job = job;
        Index = index;
        Tracer = new(job, index);
        Decider = new(job, Tracer);
        var feed = new EmissionFeed(job);
        _chain = new(job, feed);
        _stored = new(job);
        _viterbi = new(job, feed, Tracer);
    }

    public Job Job { get; }

    public int Index { get; }

    public PathTracer Tracer { get; }

    public Decider Decider { get; }

    public void Run(Pass pass, ReadOnlySpan<int> chunks)
    {
        if (Job.Sink is null)
            _viterbi.Run(pass, chunks);
        else if (Job.Chain is null)
            _stored.Run(pass, chunks, Job.Sink(this));
        else
            _chain.Run(pass, chunks, Job.Sink(this));

        if (pass is Pass.Forward or Pass.Full)
        {
            foreach (int chunk in chunks)
            {
                Job.Chunks[chunk].NeedsForward = false;
                Job.Chunks[chunk].NeedsFull &= pass != Pass.Full;
            }
        }
    }

    public int FirstImpossibleSite() => _chain.FirstImpossibleSite();
}
