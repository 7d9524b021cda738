using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// Values that may span lines. An array at the top is read an element at a time, so it may be of any length. After a
/// mistake there is no telling where the next record starts, so one ends the read in any mode.
/// </summary>
internal sealed unsafe class JsonDocumentRecords(JsonRange range) : JsonRecords(range.Forms)
{
    private const int MaxRecordBytes = 256 << 20;

    /// <summary>
    /// A word or an escape that the end of the block cuts short is refused within so many bytes of it.
    /// </summary>
    private const int LongestWord = 16;

    private readonly Stream _stream = range.File.Open(0);
    private readonly GrowingBuffer _buffer = new();
    private long _bufferOffset;
    private int _next;
    private int _end;
    private bool _isLast;
    private Place _place;
    private (int Start, int Length) _record;

    private enum Place
    {
        Top,
        ArrayStart,
        AfterElement,
        AfterComma,
    }

    public override long Offset => _bufferOffset + _record.Start + Math.Max(0, Encodings.FirstInvalid(Text));

    public override ReadOnlySpan<byte> Text => new(_buffer.Start + _record.Start, _record.Length);

    private ReadOnlySpan<byte> Rest => new(_buffer.Start + _next, _end - _next);

    public override bool NextBlock()
    {
        if (_isLast)
        {
            return false;
        }

        var kept = _end - _next;
        if (kept >= MaxRecordBytes)
        {
            throw new MalformedTextException(_bufferOffset + _next, "One JSON record is longer than 256 MB.");
        }

        Buffer.MemoryCopy(_buffer.Start + _next, _buffer.Start, kept, kept);
        _buffer.Ensure(Math.Clamp(2L * kept, 256 << 10, MaxRecordBytes), kept);
        (_bufferOffset, _next) = (_bufferOffset + _next, 0);
        var room = new Span<byte>(_buffer.Start + kept, (int)_buffer.Capacity - kept);
        _end = kept + _stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        _isLast = _end < _buffer.Capacity;
        return true;
    }

    [MethodImpl(Hot.Loop)]
    public override bool Next()
    {
        while (true)
        {
            // Space at the end of a block is read again, since it may be the start of a comment.
            var start = _next + Parser.LeadingSpace(Rest);
            if (start == _end)
            {
                return _place != Place.Top && Refuse(start, "It is not valid JSON. An array is never closed.");
            }

            Place? after = (_place, (char)_buffer.Start[start]) switch
            {
                (Place.Top, '[') => Place.ArrayStart,
                (Place.ArrayStart or Place.AfterElement, ']') => Place.Top,
                (Place.AfterComma, ']') when range.Forms.HasFlag(JsonForms.Comments) => Place.Top,
                (Place.AfterElement, ',') => Place.AfterComma,
                _ => null,
            };
            if (after is null)
            {
                return _place == Place.AfterElement
                    ? Refuse(start, "It is not valid JSON. An element of an array is followed by no comma or ']'.")
                    : ReadRecord(start);
            }

            (_place, _next) = (after.Value, start + 1);
        }
    }

    public override void Dispose()
    {
        _stream.Dispose();
        _buffer.Dispose();
        base.Dispose();
    }

    [MethodImpl(Hot.Loop)]
    private bool ReadRecord(int start)
    {
        var value = Parser.ParseFirst(new(_buffer.Start + start, _end - start));
        var stop = start + Parser.Stop;
        if (value.Kind == JsonKind.Missing || (stop == _end && !_isLast))
        {
            return Refuse(stop, Parser.Problem);
        }

        (_record, _next, _place) = ((start, stop - start), stop, _place == Place.Top ? Place.Top : Place.AfterElement);
        (Value, Problem) = Encodings.FirstInvalid(Text) < 0 ? (value, null) : (default(JsonValue), Encodings.NotUtf8);
        return true;
    }

    /// <summary>Throws, unless more text may yet mend the mistake, and the block ends before this record.</summary>
    private bool Refuse(int at, string problem)
    {
        var rest = new ReadOnlySpan<byte>(_buffer.Start + at, _end - at);
        var isCut = rest.Length < LongestWord || (rest.StartsWith("/*"u8) && range.Forms.HasFlag(JsonForms.Comments));
        return isCut && !_isLast ? false : throw new MalformedTextException(_bufferOffset + at, problem);
    }
}
