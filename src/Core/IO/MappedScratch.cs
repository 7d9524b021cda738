using System.IO.MemoryMappedFiles;

namespace Frames.Core.IO;

/// <summary>
/// A buffer that lies in a scratch file, so that the system may page it out. It is for bytes that must be in one piece
/// and do not fit the budget.
/// </summary>
internal sealed unsafe class MappedScratch : IDisposable
{
    private readonly ScratchFile _file;
    private readonly MemoryMappedFile _mapping;
    private readonly MemoryMappedViewAccessor _view;

    public MappedScratch(ScratchSpace space, long length)
    {
        _file = space.CreateFile("mapped");
        try
        {
            // A full disk is an error when a file is written, but ends the process when a hole in it is touched.
            var zeros = new byte[64 << 10];
            while (_file.Length < length)
            {
                _file.Append(zeros);
            }

            _file.Rest();
            _mapping = MemoryMappedFile.CreateFromFile(_file.Path, FileMode.Open);
            _view = _mapping.CreateViewAccessor();
        }
        catch
        {
            _mapping?.Dispose();
            _file.Dispose();
            throw;
        }
    }

    public byte* Start => (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle();

    public long Length => _file.Length;

    public void Dispose()
    {
        // Closing the view itself would first write its pages out.
        _view.SafeMemoryMappedViewHandle.Dispose();
        _view.Dispose();
        _mapping.Dispose();
        _file.Dispose();
    }
}
