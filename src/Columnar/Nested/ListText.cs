using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Tables;
using Frames.Columnar.Text;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Nested;

/// <summary>Joins lists of strings.</summary>
/// <remarks>Each result is measured before it is written, by the same rule.</remarks>
internal static unsafe class ListText
{
    /// <summary>The elements with a delimiter between them. Nulls are replaced, or else left out.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Join(
        DataType type, ColumnVector lists, ColumnVector delimiters, ColumnVector? replacements, Arena arena)
    {
        lists = lists.Flatten(arena);
        var valid = ListShapes.AllValid([lists, delimiters, replacements ?? lists], arena);
        var results = ColumnVector.Allocate(type, lists.Length, arena);
        var items = (StringView*)lists.Children[0].Data;
        var itemsValid = lists.Children[0].Validity;
        var between = (StringView*)delimiters.Flatten(arena).Data;
        var instead = replacements is null ? null : (StringView*)replacements.Flatten(arena).Data;
        for (var row = 0; row < lists.Length; row++)
        {
            var range = Bitmap.IsValid(valid, row) ? ((ListView*)lists.Data)[row] : default;
            var ofNull = instead == null ? null : instead + row;
            long length = -between[row].Length;
            for (var i = range.Offset; i < range.End; i++)
            {
                var item = Bitmap.IsValid(itemsValid, i) ? items + i : ofNull;
                Prefetch.Read(items[i].IsInline ? items : (void*)items[i].Tail);
                length += item == null ? 0 : (long)item->Length + between[row].Length;
            }

            if (length <= 0)
            {
                continue;
            }

            Utf8Builder.CheckLength(length);
            var text = arena.AllocateBytes((int)length + StringView.MaxInline);
            fixed (byte* start = text)
            {
                var (isFirst, end) = (true, 0);
                for (var i = range.Offset; i < range.End; i++)
                {
                    var item = Bitmap.IsValid(itemsValid, i) ? items + i : ofNull;
                    if (item != null)
                    {
                        end += isFirst ? 0 : Write(between + row, start + end);
                        end += Write(item, start + end);
                        isFirst = false;
                    }
                }

                ((StringView*)results.Data)[row] = StringView.Over(start, end);
            }
        }

        return results.WithValidity(valid);
    }

    /// <summary>A short string is written as all twelve bytes of its view, for which the text has slack.</summary>
    [MethodImpl(Hot.Inline)]
    private static int Write(StringView* text, byte* target)
    {
        if (text->IsInline)
        {
            Unsafe.CopyBlockUnaligned(target, (byte*)text + sizeof(int), StringView.MaxInline);
        }
        else
        {
            text->Span.CopyTo(new(target, text->Length));
        }

        return text->Length;
    }
}
