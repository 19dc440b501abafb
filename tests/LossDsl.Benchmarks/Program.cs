using LossDsl.Benchmarks;

PeerComparison.Run(args[0], args.Length > 1 ? [.. args.Skip(1).Select(int.Parse)] : [2, 4, 5, 8, 16]);
