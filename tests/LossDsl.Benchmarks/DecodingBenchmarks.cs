using BenchmarkDotNet.Attributes;

namespace LossDsl.Benchmarks;

/// <summary>The generated kernels against the looped ones, with error bars and allocations. Times are for one site.</summary>
[MemoryDiagnoser]
[InProcess]
public class DecodingBenchmarks
{
    private const int Sites = PeerComparison.Sites;

    private Subject _generated = Subject.Of(2),
        _looped = Subject.Of(2);
    private double[] _values = [];

    [Params(2, 4, 5, 8, 16)]
    public int States { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _generated = Subject.Of(States);
        (_looped, _values) = (_generated.Looped, _generated.Simulate(Sites));
        Race.Agree("looped", _generated.Decode(_values), _looped.Decode(_values));
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Sites)]
    public double Decode() => _generated.Decode(_values).Value;

    [Benchmark(OperationsPerInvoke = Sites)]
    public double DecodeLooped() => _looped.Decode(_values).Value;

    [Benchmark(OperationsPerInvoke = Sites)]
    public double DecodeOnTwoThreads() => _generated.Decode(_values, threads: 2).Value;

    [Benchmark(OperationsPerInvoke = Sites)]
    public double Viterbi() => _generated.Viterbi(_values).Value;
}
