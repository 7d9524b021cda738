Console.WriteLine(typeof(Frames.Core.FramesConf).Assembly.GetName().Version?.ToString(3));
