namespace TextTables;

/// <summary>Opens a run's outputs, and refuses any that would replace one of its inputs or another output.</summary>
internal sealed class OutputGuard
{
    private readonly string _prefix = $".{Guid.NewGuid():N}";

    /// <summary>By real path, how the user spelt each file that is taken.</summary>
    private readonly Dictionary<string, string> _taken = [];
    private readonly Dictionary<(long, DateTime), List<string>> _byStamp = [];
    private readonly Stream? _standardOutput;
    private bool _hasStandardOutput;

    /// <param name="inputs">Paths, or "-" for standard input, which a shell may have redirected from a file.</param>
    /// <param name="standardOutput">The default is the console's.</param>
    public OutputGuard(IEnumerable<string> inputs, Stream? standardOutput = null)
    {
        _standardOutput = standardOutput;
        foreach (string path in inputs.Where(path => path.Length > 0))
        {
            bool isStandard = path == TextSource.StandardInput;
            Take(FileIdentity.RealPath(isStandard ? "/dev/stdin" : path), isStandard ? "standard input" : $"the input {path}");
        }
    }

    /// <param name="path">Null or "-" for standard output.</param>
    public WholeFile Open(string? path)
    {
        if (path is null or "-" or "/dev/stdout")
        {
            if (_hasStandardOutput)
                throw new UsageException("only one output can go to standard output.");

            _hasStandardOutput = true;
            if (FileIdentity.RealPath("/dev/stdout") is var redirected && File.Exists(redirected))
                Claim(redirected, "standard output");

            return new(_standardOutput ?? Console.OpenStandardOutput());
        }

        string target = path.Length > 0 ? FileIdentity.RealPath(path) : throw new UsageException("an output path is empty."),
            name = Path.GetFileName(target);
        Claim(target, $"the output {path}");

        // Two names for a file that is not there yet make two names for its draft, which the file system knows for one.
        string draft = Path.Join(Path.GetDirectoryName(target), $"{_prefix}.{(name.Length <= 60 ? name : Digest(name))}.tmp");
        return File.Exists(draft)
            ? throw Refusal($"the output {path}", "another output")
            : new(path, target, draft, onCommit: () => Take(target, $"the output {path}"));
    }

    private static string Digest(string name) => $"{StringComparer.OrdinalIgnoreCase.GetHashCode(name):x}";

    private static UsageException Refusal(string spelt, string other) => new($"{spelt} is also {other}, which would be overwritten.");

    private void Claim(string realPath, string spelt)
    {
        string? same = _taken.ContainsKey(realPath)
            ? realPath
            : _byStamp.GetValueOrDefault(FileIdentity.Stamp(realPath) ?? default)?.Find(other => FileIdentity.ShareALock(realPath, other));
        if (same is not null)
            throw Refusal(spelt, _taken[same]);

        Take(realPath, spelt);
    }

    private void Take(string realPath, string spelt)
    {
        if (FileIdentity.IsDevice(realPath))
            return;

        _taken[realPath] = spelt;
        if (FileIdentity.Stamp(realPath) is { } stamp && !_byStamp.TryAdd(stamp, [realPath]))
            _byStamp[stamp].Add(realPath);
    }
}

/// <summary>Options that cannot be followed.</summary>
internal sealed class UsageException(string message) : Exception(message);
