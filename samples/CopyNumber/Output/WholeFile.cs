using System.Runtime.InteropServices;
using System.Text;

namespace CopyNumber.Output;

/// <summary>A file that appears whole or not at all: it is written beside its place, and moved there at the end.</summary>
internal sealed class WholeFile : IDisposable
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private readonly string? _target,
        _temporary;
    private readonly PosixSignalRegistration[] _signals = [];

    /// <param name="path">Null or "-" for standard output.</param>
    public WholeFile(string? path)
    {
        if (path is null or "-")
        {
            Writer = new StreamWriter(Console.OpenStandardOutput(), Utf8) { NewLine = "\n" };
            return;
        }

        try
        {
            // A pipe or a device cannot be replaced, only written to.
            FileStream? stream = File.Exists(path) ? new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite) : null;
            if (stream is null || (stream.CanSeek && !IsDevice(path)))
            {
                stream?.Dispose();
                _target = Directory.Exists(path) ? throw new IOException("It is a folder.") : Resolved(path);
                Directory.CreateDirectory(Path.GetDirectoryName(_target)!);
                _temporary = Path.Combine(Path.GetDirectoryName(_target)!, $".cnloss-{Guid.NewGuid():N}.tmp");
                stream = new(_temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
                _signals =
                [
                    .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
                        PosixSignalRegistration.Create(signal, _ => File.Delete(_temporary))
                    ),
                ];
            }

            Writer = new StreamWriter(stream, Utf8) { NewLine = "\n" };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"{path} cannot be written. {error.Message}", error);
        }
    }

    public TextWriter Writer { get; }

    /// <summary>The file that a path leads to, through links.</summary>
    public static string Resolved(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
        ?? Path.GetFullPath(path);

    public void Commit()
    {
        Writer.Dispose();
        if (_temporary is not null)
            File.Move(_temporary, _target!, overwrite: true);
    }

    public void Dispose()
    {
        if (_temporary is not null)
            File.Delete(_temporary);

        Array.ForEach(_signals, signal => signal.Dispose());
        Writer.Dispose();
    }

    private static bool IsDevice(string path) =>
        Resolved(path) is var file
        && file.StartsWith("/dev/", StringComparison.Ordinal)
        && !file.StartsWith("/dev/shm/", StringComparison.Ordinal);
}
