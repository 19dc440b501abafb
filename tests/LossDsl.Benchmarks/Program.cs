using LossDsl.Benchmarks;

if (args[0] == "genome")
    SimulatedGenome.Write(args[1], int.Parse(args[2], System.Globalization.CultureInfo.InvariantCulture));
else
    PeerComparison.Run(args[0], args.Length > 1 ? [.. args.Skip(1).Select(int.Parse)] : [2, 4, 5, 8, 16]);
