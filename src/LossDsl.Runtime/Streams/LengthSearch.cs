using LossDsl.Decisions;

namespace LossDsl.Streams;

/// <summary>Runs the lattice over a stream's window, whose first segment may have begun before it and whose last may go on.</summary>
internal sealed class LengthSearch(Pricing pricing)
{
    /// <summary>A window in mid-stream has one of two sizes, so those searches are made once.</summary>
    private readonly Dictionary<int, (LatticeSearch Search, byte[] Path)> _open = [];

    public Buffers Buffers { get; } = new();

    /// <summary>A lattice whose rows the caller writes. All such lattices share those rows.</summary>
    public Lattice Over(int sites, bool isEnd)
    {
        if (!isEnd && !_open.ContainsKey(sites))
            _open[sites] = (new(Make(sites, goesOn: true), isRanked: true), new byte[sites]);

        return isEnd ? Make(sites, goesOn: false) : _open[sites].Search.Lattice;
    }

    /// <summary>
    /// The best path; empty if there is none. At the end, the last segment is too short only if it must be, and the one that has begun
    /// only if an allowed end needs that too.
    /// </summary>
    public ReadOnlySpan<byte> Run(Lattice lattice, Course course, double forfeit = 0)
    {
        bool isEnd = !lattice.GoesOn;
        var (search, path) = isEnd ? (new LatticeSearch(lattice, isRanked: true), new byte[lattice.Sites]) : _open[lattice.Sites];
        if (search.TryContinue(path, course.State, course.Held, Buffers, forfeit))
            return path;

        if (!isEnd)
            return [];

        Lattice lenient = Make(lattice.Sites, goesOn: true);
        lenient.KeepAll(Buffers);
        search = new(lenient, isRanked: true);
        long enough = Math.Max(course.Held, course.State == Course.None ? 0 : lenient.MinLength(course.State));
        return search.TryContinue(path, course.State, course.Held, Buffers) || search.TryContinue(path, course.State, enough, Buffers)
            ? path
            : [];
    }

    private Lattice Make(int sites, bool goesOn) => pricing.LatticeOver([sites], goesOn: goesOn);
}
