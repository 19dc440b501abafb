using System.Runtime.InteropServices;

namespace LossDsl.Calibration;

/// <summary>One site in each lane.</summary>
internal struct LabelledRow
{
    /// <summary>The factor on the site's scores; 0 if it is missing.</summary>
    public Vec Weight;

    /// <summary>How the site is entered: by the matrix, by holding, from the start distribution, or afresh after a cut.</summary>
    public Vec Jump,
        Rest,
        Starts,
        Resumes;

    /// <summary>A state's position, or <see cref="Labels.None"/>.</summary>
    public Vec Label;

    /// <summary>1 if the site follows one of the same piece, and otherwise 0.</summary>
    public readonly Vec Follows => Vec.One - Starts - Resumes;
}

/// <summary>
/// A few pieces of labelled data, laid end to end in the vector lanes, and short enough to be worked on in the cache. It keeps single
/// precision, in which one vector holds two numbers for each lane, so that the features take no more memory than the input.
/// </summary>
internal sealed class Bundle
{
    /// <summary>Short pieces are put end to end until a lane is about this long.</summary>
    private const int UsualRows = 256;

    /// <summary>A row's code is its label plus one of these.</summary>
    private const float Starts = 0.25f,
        Resumes = 0.5f;

    private const double HeaviestWeight = 1e30;

    /// <summary>By row and state, the root and the probability. The root is negative where the state is ruled out.</summary>
    private readonly Vector<float>[] _features;

    /// <summary>By row, the weight and the code.</summary>
    private readonly Vector<float>[] _sites;

    /// <summary>By row, the chance of being entered by the matrix, and nothing. Null if that is always 1.</summary>
    private readonly Vector<float>[]? _jumps;

    private readonly int _states;

    private Bundle(LabelledScores data, Observations observations, Place[] places, int rows, in EvidenceTile tile)
    {
        (Places, Rows, _states) = (places, rows, data.States);
        _features = new Vector<float>[rows * _states];
        _sites = new Vector<float>[rows];
        _jumps = data.Chain.Steps.IsUniform ? null : new Vector<float>[rows];
        for (int row = 0; row < rows; row++)
        {
            for (int lane = 0; lane < Vec.Count; lane++)
                Set(ref _sites[row], lane, 0, Labels.None + Resumes);
        }

        foreach (Place place in places)
            Write(data, observations, place, tile);
    }

    public Place[] Places { get; }

    public int Rows { get; }

    /// <summary>Whether the emission or ForbidEnd rules some state out somewhere.</summary>
    public bool RulesOut { get; private set; }

    /// <summary>Each lane takes the longest piece that is left, and then the shortest ones while they fit.</summary>
    public static unsafe Bundle[] Pack(LabelledScores data, Observations observations, Piece[] pieces)
    {
        double* memory = stackalloc double[EvidenceTile.Size(data.States, int.MaxValue)];
        var tile = new EvidenceTile(memory, data.States, int.MaxValue);
        Piece[] sorted = [.. pieces.OrderByDescending(piece => piece.Sites.Length)];
        var (bundles, places) = (new List<Bundle>(), new List<Place>());
        for (int next = 0, last = sorted.Length - 1, sitesLeft = sorted.Sum(piece => piece.Sites.Length); next <= last; places.Clear())
        {
            int room = Math.Max(sorted[next].Sites.Length, Math.Min(UsualRows, sitesLeft / Vec.Count)),
                rows = 0;
            for (int lane = 0; lane < Vec.Count; lane++)
            {
                for (int row = 0; next <= last && row + sorted[last].Sites.Length <= room;)
                {
                    Piece piece = row + sorted[next].Sites.Length <= room ? sorted[next++] : sorted[last--];
                    places.Add(new(piece, lane, row));
                    (row, sitesLeft) = (row + piece.Sites.Length, sitesLeft - piece.Sites.Length);
                    rows = Math.Max(rows, row);
                }
            }

            bundles.Add(new(data, observations, [.. places], rows, tile));
        }

        return [.. bundles];
    }

    /// <summary>Writes the rows, and S vectors a row of each feature, in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Unpack(LabelledRow* rows, Vec* roots, Vec* probabilities)
    {
        foreach (Vector<float> pair in _features)
        {
            Vector.Widen(pair, out Vec root, out *probabilities++);
            *roots++ = Vector.Abs(root);
        }

        for (int i = 0; i < _sites.Length; i++, rows++)
        {
            Vector.Widen(_sites[i], out rows->Weight, out Vec code);
            rows->Label = Vector.Floor(code);
            rows->Starts = Vector.AsVectorDouble(Vector.Equals(code - rows->Label, new Vec(Starts))) & Vec.One;
            rows->Resumes = Vector.AsVectorDouble(Vector.Equals(code - rows->Label, new Vec(Resumes))) & Vec.One;
            rows->Jump = _jumps is null ? rows->Follows : Vector.WidenLower(_jumps[i]);
            rows->Rest = rows->Follows - rows->Jump;
        }
    }

    /// <summary>Puts one number in place of the score of every state that is ruled out.</summary>
    public unsafe void RuleOut(Vec* scores, double score)
    {
        for (int cell = 0; cell < _features.Length && RulesOut; cell++)
        {
            scores[cell] = Vector.ConditionalSelect(
                Vector.LessThan(Vector.WidenLower(_features[cell]), Vec.Zero),
                new(score),
                scores[cell]
            );
        }
    }

    /// <summary>A state's root at a site, or NaN if the site is missing.</summary>
    public double Root(int row, int lane, int state) =>
        _sites[row][lane] > 0 ? Math.Abs(_features[row * _states + state][lane]) : double.NaN;

    private static void Set(ref Vector<float> pair, int lane, double first, double second)
    {
        Span<float> numbers = MemoryMarshal.Cast<Vector<float>, float>(new Span<Vector<float>>(ref pair));
        (numbers[lane], numbers[Vec.Count + lane]) = ((float)first, (float)second);
    }

    private unsafe void Write(LabelledScores data, Observations observations, Place place, in EvidenceTile tile)
    {
        Stretch sites = place.Piece.Sites;
        Evidence evidence = data.EvidenceOf(observations, sites.SequenceStart, sites.SequenceEnd);
        for (int site = sites.Start, row = place.FirstRow; site < sites.End; site++, row++)
        {
            int at = (site - sites.Start) % tile.Capacity;
            if (at == 0)
            {
                int count = Math.Min(tile.Capacity, sites.End - site);
                evidence.Read(site - sites.SequenceStart, new(tile.Logs, count * _states));
                tile.Load(count, data.Floor);
            }

            for (int k = 0, cell = at * _states; k < _states; k++, cell++)
            {
                bool isRuledOut =
                    double.IsNegativeInfinity(tile.Logs[cell]) || (site + 1 == sites.SequenceEnd && !data.Chain.Space.CanEnd(k));
                Set(
                    ref _features[row * _states + k],
                    place.Lane,
                    isRuledOut ? -Math.Max(tile.Roots[cell], float.Epsilon) : tile.Roots[cell],
                    tile.Probabilities[cell]
                );
                RulesOut |= isRuledOut;
            }

            double weight = observations.Weights.IsEmpty ? 1 : Math.Min(observations.Weights[site], HeaviestWeight),
                entry = site > sites.Start ? 0
                : sites.IsFirst ? Starts
                : Resumes;
            Set(ref _sites[row], place.Lane, tile.IsSeen[at] * weight, data.Labels[site] + entry);
            if (_jumps is not null && site > sites.Start)
                Set(ref _jumps[row], place.Lane, data.Chain.Steps.MatrixShare(data.Inputs, site - 1), 0);
        }
    }

    /// <summary>Where a piece lies in a bundle.</summary>
    internal readonly record struct Place(Piece Piece, int Lane, int FirstRow);
}
