using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>A value on each line. A line that is not JSON spoils no other.</summary>
internal sealed class JsonLineRecords : JsonRecords
{
    private readonly RecordReader _lines;
    private readonly bool _isLenient;
    private JsonValue.Cursor _elements;
    private bool _isInArray;
    private bool _isUtf8;
    private int _line;

    public JsonLineRecords(JsonRange range, RecordSyntax syntax)
        : base(range.Forms)
    {
        var start = range.Start == 0 ? 0 : TextChunks.NextLine(range.File, syntax, range.Start);
        _lines = new(range.File.Open(start), syntax, start, range.Limit);
        _isLenient = range.Forms.HasFlag(JsonForms.Comments);
    }

    public override long Offset => _lines.OffsetOf(_line);

    public override ReadOnlySpan<byte> Text => _isInArray ? Value.Written : _lines.Record(_line);

    public override bool NextBlock()
    {
        _line = -1;
        var any = _lines.Read();
        _isUtf8 = any && Encodings.FirstInvalid(_lines.Text) < 0;
        return any;
    }

    [MethodImpl(Hot.Loop)]
    public override bool Next()
    {
        while (!(_isInArray = _isInArray && _elements.MoveNext()))
        {
            if (_line + 1 >= _lines.Count)
            {
                return false;
            }

            var text = _lines.Record(++_line);
            if (!_isUtf8 && Encodings.FirstInvalid(text) >= 0)
            {
                (Value, Problem) = (default, Encodings.NotUtf8);
                return true;
            }

            var trimmed = _isLenient && text is [.., not (byte)'}'] ? text.TrimEnd(" \t,"u8) : text;
            (Value, Problem) = (Parser.ParseWhole(trimmed), null);
            if (Value.Kind == JsonKind.Array)
            {
                _elements = Value.Elements;
                _isInArray = true;
            }
            else if (Value.Kind != JsonKind.Missing || Parser.LeadingSpace(text) < text.Length)
            {
                Problem = Value.Kind == JsonKind.Missing ? Parser.Problem : null;
                return true;
            }
        }

        Value = _elements.Current;
        return true;
    }

    public override void Dispose()
    {
        _lines.Dispose();
        base.Dispose();
    }
}
