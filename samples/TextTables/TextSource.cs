using System.IO.Compression;
using System.Text;

namespace TextTables;

/// <summary>Opens a file or standard input as text, going by its first bytes for gzip and the encoding.</summary>
internal static class TextSource
{
    public const string StandardInput = "-";

    /// <param name="onLegacyByte">Called for each byte that is not UTF-8.</param>
    public static TextReader Open(string path, string name, Action onLegacyByte)
    {
        if (Directory.Exists(path))
            throw new InputException(name, null, "this is a folder, not a file.");

        var stream = new PeekedStream(
            path == StandardInput ? Console.OpenStandardInput() : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
        );
        if (stream.Head is [0x1F, 0x8B, ..])
            stream = new(new GZipStream(stream, CompressionMode.Decompress));

        string? binary = stream.Head switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is a workbook or a zip archive. Save the table as CSV or TSV.",
            [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
                "of compressed files, only gzip can be read. Unpack it first.",
            _ => null,
        };
        if (binary is not null)
        {
            stream.Dispose();
            throw new InputException(name, null, binary);
        }

        Encoding encoding = stream.Head switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Latin1Fallback(onLegacyByte)),
        };
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
    }

    /// <summary>Bytes that are not UTF-8 come from a legacy code page. They occur only in names, which Latin-1 keeps distinct.</summary>
    private sealed class Latin1Fallback(Action onByte) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(onByte);

        private sealed class Buffer(Action onByte) : DecoderFallbackBuffer
        {
            private byte[] _bytes = [];
            private int _next;

            public override int Remaining => _bytes.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (_bytes, _next) = (bytesUnknown, 0);
                onByte();
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? (char)_bytes[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }

    /// <summary>Shows a stream's first bytes without losing them, even if it cannot seek.</summary>
    private sealed class PeekedStream : Stream
    {
        private readonly Stream _inner;
        private ReadOnlyMemory<byte> _unread;

        public PeekedStream(Stream inner)
        {
            var head = new byte[8];
            _inner = inner;
            _unread = Head = head[..inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        }

        public byte[] Head { get; }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (_unread.IsEmpty)
                return _inner.Read(buffer, offset, count);

            count = Math.Min(count, _unread.Length);
            _unread.Span[..count].CopyTo(buffer.AsSpan(offset));
            _unread = _unread[count..];
            return count;
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            _inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
