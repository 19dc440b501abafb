using LossDsl.Chunking;
using LossDsl.Decisions;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Streams;

/// <summary>
/// Finds a stream's next call from the first few sites of its window, where it can. Each lane decides those sites for one state that
/// the report might reach at the last of them. If all lanes make the same call, nothing further on can change it.
/// </summary>
internal sealed class SettledCall
{
    /// <summary>The sites looked at, with the one that has been called.</summary>
    public const int Sites = 5;

    private const int Unknown = -1,
        Disputed = -2;

    private int _call;

    /// <summary>Whether trying is worth it for a window of this many sites.</summary>
    public static bool Pays(int sites, int states) => sites >= 2 * Sites * ((states + Vec.Count - 1) / Vec.Count);

    /// <summary>The call that follows one state, or a negative number if that takes the whole window.</summary>
    /// <param name="pricing">What mistakes cost.</param>
    /// <param name="chain">The model's.</param>
    /// <param name="emission">Any that fits it.</param>
    /// <param name="head">The first sites, with all later evidence in the likelihoods of the last.</param>
    /// <param name="called">The state that the first was called.</param>
    /// <param name="probabilities">Receives those of the site that is called.</param>
    /// <param name="buffers">The stream's.</param>
    public int After(
        in Pricing pricing,
        MarkovChain chain,
        Emission emission,
        in FilteredSites head,
        int called,
        Span<double> probabilities,
        Buffers buffers
    )
    {
        ChunkTable chunk = buffers.Get<ChunkTable>().Cut([], Sites);
        _call = Unknown;
        for (int first = 0; first < chain.States && _call != Disputed; first += Vec.Count)
            ForwardBackward<Sink>.Smooth(chain, emission, head, chunk, new(this, pricing, first, called), buffers);

        unsafe
        {
            Lanes.Read(buffers.Get<ChainMemory>().Alpha + chain.States, lane: 0, probabilities);
        }

        return _call;
    }

    private unsafe struct Sink(SettledCall verdict, Pricing pricing, int firstEnd, int called) : IPosteriorSink
    {
        private Batch _batch = null!;
        private PricedBlock _priced;
        private Vector<long>* _links;

        public readonly bool NeedsPairs => pricing.Loss.Plan.NeedsPairs;

        public readonly bool NeedsMessages => false;

        public readonly (int From, int To)[]? FewPairs => pricing.Loss.FewPairs;

        public readonly PathJoins? Path => null;

        private readonly Vec* Onward => (Vec*)_links + Sites * _priced.Block.States;

        public void Begin(Batch batch, Buffers buffers, Vec* spare)
        {
            var (block, scratch, states) = (buffers.Get<PathTracer>().Block, PricedBlock.Scratch(pricing), pricing.States);
            block.ScratchAt = buffers.Get<VectorBuffer>().Reserve(scratch + (1 + 2 * Sites) * states);
            block.ToGoAt = block.ScratchAt + scratch;
            _batch = batch;
            _priced.Begin(pricing, block);
            _links = (Vector<long>*)(block.ToGoAt + states);
            new Span<Vec>(block.ToGoAt, states).Fill(new(double.PositiveInfinity));
            for (int lane = 0; lane < Vec.Count && firstEnd + lane < states; lane++)
                Lanes.At(block.ToGoAt + firstEnd + lane, lane) = 0;
        }

        public readonly void Enter(int lane) { }

        public void Consume(in PosteriorBlock posterior)
        {
            _priced.Load(pricing, _batch, posterior);
            DecisionBlock block = _priced.Block;
            block.Sites = Math.Min(posterior.Sites, Sites - 1 - posterior.First);
            block.LinksAt = _links + posterior.First * block.Words;
            block.OnwardAt = Onward + posterior.First * block.States;
            pricing.Kernel.Decide(block);
        }

        public readonly void Finish(Vec* marginals)
        {
            var (word, place) = Math.DivRem(called, DecisionBlock.LinksPerWord);
            for (int lane = 0; lane < Vec.Count; lane++)
            {
                int call = (byte)(((long*)(_links + word))[lane] >> (8 * place));
                if (OpenLinks.IsOpen(call, called) && pricing.Kernel.LeavesTargets)
                    call = OpenLinks.Target(Onward, pricing.States, lane, called, costs: []);

                if (double.IsFinite(Lanes.At(_priced.Block.ToGoAt + called, lane)))
                    verdict._call = verdict._call == Unknown || verdict._call == call ? call : Disputed;
            }
        }
    }
}
