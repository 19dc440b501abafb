using MathNet.Numerics.LinearAlgebra;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>
/// The observed information of a fit, by finite differences: of the exact score along the chain's coordinates, and of the objective
/// along the emission's directions, whose derivatives nobody need supply. The chain's come first in a point.
/// </summary>
internal sealed class Information
{
    /// <summary>In log-odds.</summary>
    private const double ChainStep = 1e-4;

    /// <summary>A coordinate of the chain with less information than this has a standard error of over 30 in log-odds.</summary>
    private const double LeastForChain = 1e-3;

    private readonly Func<MarkovChain, Emission, double> _objective;
    private readonly ChainCoordinates _chain;
    private readonly Fit _fit;
    private readonly double[][] _directions;
    private readonly double _top;

    /// <summary>With a unit diagonal, a smaller eigenvalue counts as flat.</summary>
    private readonly double _leastEigenvalue;

    /// <summary>By coordinate: the step of its differences, or 0 if it is held; and one over the root of its information.</summary>
    private readonly double[] _steps,
        _units;
    private readonly Matrix<double>? _eigenvectors;
    private readonly Point? _eigenvalues;

    /// <param name="fit">Where it is taken.</param>
    /// <param name="chain">The chain's coordinates.</param>
    /// <param name="directions">The emission's.</param>
    /// <param name="objective">What the fit maximised.</param>
    /// <param name="expectation">The E step.</param>
    public Information(
        Fit fit,
        ChainCoordinates chain,
        double[][] directions,
        Func<MarkovChain, Emission, double> objective,
        Func<MarkovChain, Emission, Counts> expectation
    )
    {
        (_fit, _chain, _directions, _objective, _top) = (fit, chain, directions, objective, objective(fit.Chain, fit.Emission));
        IsOnBoundary = new bool[directions.Length];
        _steps = [.. Enumerable.Repeat(ChainStep, chain.Count), .. new double[directions.Length]];
        for (int d = 0; d < directions.Length; d++)
            _steps[chain.Count + d] = StepFor(d);

        var (information, score) = Differentiate(expectation);
        _units = [.. information.Diagonal().Select((own, i) => own > (i < chain.Count ? LeastForChain : 0) ? 1 / Math.Sqrt(own) : 0)];
        if (Size == 0)
            return;

        var eigen = information.MapIndexed((a, b, value) => a == b ? 1 : value * _units[a] * _units[b]).Evd(Symmetricity.Symmetric);
        (_eigenvectors, _eigenvalues) = (eigen.EigenVectors, eigen.D.Diagonal());

        // A ridge that bends seems curved by about as much as the fit's last step fell short, and the differences have errors too.
        _leastEigenvalue = Math.Clamp(0.3 * score.Zip(_units, (slope, unit) => Math.Abs(slope * unit)).Max(), 1e-4, 1e-2);
        Gain = Variances(score).Regular / 2;
    }

    public int Size => _steps.Length;

    /// <summary>By direction of the emission, whether it cannot be followed both ways.</summary>
    public bool[] IsOnBoundary { get; }

    /// <summary>What one step of Newton's would add to the objective.</summary>
    public double Gain { get; }

    /// <summary>The standard error of a quantity that has this gradient; null if it changes along a direction that is flat.</summary>
    public double? Spread(double[] gradient)
    {
        double steepest = gradient.Max(Math.Abs);
        var (regular, flat) = Variances([.. gradient.Select(slope => slope / steepest)]);
        bool isLost = gradient.Where((slope, i) => _units[i] == 0 && Math.Abs(slope) > 1e-3 * steepest).Any();
        return !isLost && flat < regular ? steepest * Math.Sqrt(regular) : null;
    }

    /// <summary>Null if the parameters would not be valid.</summary>
    public ParametricEmission? EmissionAt(ReadOnlySpan<double> shifts)
    {
        var emission = (ParametricEmission)_fit.Emission;
        double[] parameters = [.. emission.Parameters];
        for (int d = 0; d < shifts.Length; d++)
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(_directions[d], shifts[d], parameters, parameters);

        try
        {
            return emission.WithParameters(parameters);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>What the directions that are curved add to a variance, and the least that the flat ones do.</summary>
    private (double Regular, double Flat) Variances(double[] gradient)
    {
        Point along = Point.Build.Dense(Size, i => gradient[i] * _units[i]) * _eigenvectors!;
        var parts = along.Zip(
            _eigenvalues!,
            (size, curve) => (Size: size * size / Math.Max(curve, _leastEigenvalue), IsFlat: curve < _leastEigenvalue)
        );
        return (parts.Sum(part => part.IsFlat ? 0 : part.Size), parts.Sum(part => part.IsFlat ? part.Size : 0));
    }

    private (Matrix<double> Information, double[] Score) Differentiate(Func<MarkovChain, Emission, Counts> expectation)
    {
        var (information, score, bends) = (Matrix<double>.Build.Dense(Size, Size), new double[Size], new double[Size]);
        Score(new double[Size]).CopyTo(score, 0);
        for (int a = 0; a < Size; a++)
        {
            if (_steps[a] == 0)
                continue;

            foreach (var (b, (up, down)) in Score(Shifted(_steps[a], a)).Zip(Score(Shifted(-_steps[a], a))).Select((pair, b) => (b, pair)))
                information[a, b] = information[b, a] = (down - up) / (2 * _steps[a]);

            if (a < _chain.Count)
                continue;

            var (rise, fall) = (Change(Shifted(_steps[a], a)), Change(Shifted(-_steps[a], a)));
            (bends[a], score[a]) = (rise + fall, (rise - fall) / (2 * _steps[a]));
            for (int b = _chain.Count; b <= a; b++)
            {
                double cross =
                    b == a ? bends[a]
                    : _steps[b] == 0 ? 0
                    : (Both(a, b, 1) + Both(a, b, -1) - bends[a] - bends[b]) / 2;
                information[a, b] = information[b, a] = cross == 0 ? 0 : -cross / _steps[a] / _steps[b];
            }
        }

        // Two steps that are valid alone may not be so together, and both are then as good as on the boundary.
        int[] lost = [.. Enumerable.Range(0, Size).Where(a => !information.Row(a).All(double.IsFinite))];
        Array.ForEach(lost, a => information[a, a] = 0);
        return (information.Map(value => double.IsFinite(value) ? value : 0), score);

        double Both(int a, int b, int sign) => Change([.. Shifted(sign * _steps[a], a).Zip(Shifted(sign * _steps[b], b), (x, y) => x + y)]);

        double[] Score(double[] point) =>
            _chain.Count > 0 && _chain.At(point) is var chain
                ? _chain.Score(
                    point,
                    chain,
                    expectation(chain, _directions is [] ? _fit.Emission : EmissionAt(point.AsSpan(_chain.Count))!)
                )
                : [];
    }

    private double[] Shifted(double step, int coordinate) => [.. _steps.Select((_, i) => i == coordinate ? step : 0)];

    /// <summary>What moving the emission adds to the objective; NaN where it cannot go.</summary>
    private double Change(double[] point)
    {
        try
        {
            return EmissionAt(point.AsSpan(_chain.Count)) is { } emission ? _objective(_fit.Chain, emission) - _top : double.NaN;
        }
        catch (ImpossibleDataException)
        {
            return double.NaN;
        }
    }

    /// <summary>
    /// A step that bends the objective by well over its rounding and is still a small share of a standard error, whatever the units.
    /// It is 0 for a direction that is flat or on a boundary.
    /// </summary>
    private double StepFor(int direction)
    {
        var emission = (ParametricEmission)_fit.Emission;
        int[] moved = [.. Enumerable.Range(0, emission.Parameters.Length).Where(i => _directions[direction][i] != 0)],
            states = [.. moved.Select(i => i / emission.ParameterNames.Length)];
        double size = moved.Min(i => Math.Abs(emission.Parameters[i])),
            step = size > 0 ? 1e-6 * size : 1e-9,
            wanted = Math.Max(1e-4, 1e-10 * Math.Abs(_top));
        for (int round = 0; round < 30 && states.Any(state => _fit.Visits[state] >= 0.5); round++)
        {
            step = Math.Max(size + step - size, 1e-15 * size);
            var (up, down) = (Change(Shifted(step, _chain.Count + direction)), Change(Shifted(-step, _chain.Count + direction)));
            double bend = Math.Abs(up + down);
            if (double.IsNaN(bend))
            {
                // With one way barred, the other shows whether the objective depends on this at all.
                if (IsOnBoundary[direction] = round == 0 || Math.Abs(up) > wanted || Math.Abs(down) > wanted)
                    break;

                step = Math.Max(10 * step, 1e-12);
            }
            else if (bend >= wanted && bend <= 16 * wanted)
            {
                // A scale on its floor would rather be smaller still.
                IsOnBoundary[direction] = states.Any(state => _fit.IsCollapsed[state]) && Math.Abs(up - down) > 0.02 * Math.Sqrt(bend);
                return IsOnBoundary[direction] ? 0 : step;
            }
            else
            {
                step *= Math.Clamp(Math.Sqrt(4 * wanted / bend), 0.01, 10);
            }
        }

        return 0;
    }
}
