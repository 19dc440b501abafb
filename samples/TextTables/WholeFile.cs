using System.Runtime.InteropServices;
using System.Text;

namespace TextTables;

/// <summary>A file that appears whole or not at all: a draft is written beside its place, and moved there at the end.</summary>
internal sealed class WholeFile : IDisposable
{
    private readonly (string Target, string Draft, Action OnCommit)? _move;
    private readonly PosixSignalRegistration[] _signals = [];

    /// <param name="path">As the user spelt it.</param>
    /// <param name="target">Where that leads.</param>
    public WholeFile(string path, string target, string draft, Action onCommit)
    {
        try
        {
            // A pipe or a device cannot be replaced, only written to.
            FileStream? stream = File.Exists(path) ? new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite) : null;
            if (stream is null || (stream.CanSeek && !FileIdentity.IsDevice(target)))
            {
                stream?.Dispose();
                if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
                    throw new IOException("It is a folder.");

                stream = Create(draft, like: target);
                _move = (target, draft, onCommit);
                _signals =
                [
                    .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
                        PosixSignalRegistration.Create(signal, _ => File.Delete(draft))
                    ),
                ];
            }

            Writer = Over(stream);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"{path} cannot be written. {error.Message}", error);
        }
    }

    public WholeFile(Stream stream) => Writer = Over(stream);

    public TextWriter Writer { get; }

    public void Commit()
    {
        Writer.Dispose();
        if (_move is not var (target, draft, onCommit))
            return;

        // On Windows, replacing a file is what hands its access list on.
        if (OperatingSystem.IsWindows() && File.Exists(target))
            File.Replace(draft, target, destinationBackupFileName: null);
        else
            File.Move(draft, target, overwrite: true);

        onCommit();
    }

    public void Dispose()
    {
        if (_move is var (_, draft, _))
            File.Delete(draft);

        Array.ForEach(_signals, signal => signal.Dispose());
        Writer.Dispose();
    }

    private static StreamWriter Over(Stream stream) => new(stream, new UTF8Encoding(false)) { NewLine = "\n" };

    /// <summary>The draft of a private file is private from the start.</summary>
    private static FileStream Create(string draft, string like)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(draft)!);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Delete,
        };
        if (OperatingSystem.IsWindows() || !File.Exists(like))
            return new(draft, options);

        options.UnixCreateMode = File.GetUnixFileMode(like);
        var stream = new FileStream(draft, options);

        // The umask may have taken some permissions away.
        if (File.GetUnixFileMode(stream.SafeFileHandle) != options.UnixCreateMode)
            File.SetUnixFileMode(stream.SafeFileHandle, options.UnixCreateMode.Value);

        return stream;
    }
}
