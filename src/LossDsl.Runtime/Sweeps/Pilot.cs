using LossDsl.Kernels;

namespace LossDsl.Sweeps;

/// <summary>Finds out, at a few joins, how many sites the chain takes to forget. That sets the speed only: every join is verified anyway.</summary>
internal sealed class Pilot(Job job, Crew crew)
{
    private const int ShortestProbe = 64,
        LongestProbe = 1024,
        Growth = 4;

    /// <summary>On fewer batches, or sequences of fewer chunks, the trial would cost more than it could save.</summary>
    private const int FewestBatches = 8,
        FewestChunks = 8;

    private readonly int[] _chunks = new int[Vec.Count];
    private WideNumber[] _guesses = [];

    /// <summary>Sets the job's probe length. False if not even the longest gives a right guess at any of the joins tried.</summary>
    public bool TryChooseProbe()
    {
        ChunkTable chunks = job.Chunks;
        job.ProbeLength = ShortestProbe;
        if (!job.HasMessages || chunks.Joins < FewestBatches * Vec.Count || chunks.Count < FewestChunks * (chunks.Count - chunks.Joins))
            return true;

        for (int lane = 0; lane < _chunks.Length; lane++)
        {
            _chunks[lane] = Math.Max((int)((2L * lane + 1) * chunks.Count / (2 * Vec.Count)), lane == 0 ? 0 : _chunks[lane - 1] + 1);
            while (_chunks[lane] < chunks.Count && chunks[_chunks[lane]].Sites.IsFirst)
                _chunks[lane]++;

            if (_chunks[lane] >= chunks.Count)
                return true;
        }

        if (_guesses.Length < Vec.Count * job.States)
            _guesses = new WideNumber[Vec.Count * job.States];

        Guess(ShortestProbe);
        for (int length = ShortestProbe; ; length *= Growth)
        {
            int right = Guess(Growth * length);
            job.ProbeLength = length;
            if (4 * right >= 3 * Vec.Count || length == LongestProbe)
                return right > 0;
        }
    }

    /// <summary>Guesses from probes of this length, and counts the guesses that stay as they were.</summary>
    private int Guess(int length)
    {
        job.ProbeLength = length;
        crew.Run(Pass.LeadIn, _chunks);
        int same = 0;
        for (int lane = 0; lane < _chunks.Length; lane++)
        {
            Span<WideNumber> before = _guesses.AsSpan(lane * job.States, job.States),
                now = job.Chunks.Forward(_chunks[lane], Side.In);
            same += Joins.Agree(before, now, job.Chunks.Joins) ? 1 : 0;
            now.CopyTo(before);
        }

        return same;
    }
}
