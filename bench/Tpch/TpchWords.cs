using System.Text;

namespace Frames.Bench.Tpch;

/// <summary>The value lists of the TPC-H specification, and comments made by its grammar.</summary>
internal sealed class TpchWords
{
    public static readonly string[] Regions = ["AFRICA", "AMERICA", "ASIA", "EUROPE", "MIDDLE EAST"];

    public static readonly (string Name, int Region)[] Nations =
    [
        ("ALGERIA", 0), ("ARGENTINA", 1), ("BRAZIL", 1), ("CANADA", 1), ("EGYPT", 4), ("ETHIOPIA", 0), ("FRANCE", 3),
        ("GERMANY", 3), ("INDIA", 2), ("INDONESIA", 2), ("IRAN", 4), ("IRAQ", 4), ("JAPAN", 2), ("JORDAN", 4),
        ("KENYA", 0), ("MOROCCO", 0), ("MOZAMBIQUE", 0), ("PERU", 1), ("CHINA", 2), ("ROMANIA", 3),
        ("SAUDI ARABIA", 4), ("VIETNAM", 2), ("RUSSIA", 3), ("UNITED KINGDOM", 3), ("UNITED STATES", 1),
    ];

    public static readonly string[] Segments = ["AUTOMOBILE", "BUILDING", "FURNITURE", "MACHINERY", "HOUSEHOLD"];
    public static readonly string[] Priorities = ["1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"];
    public static readonly string[] Instructions = ["DELIVER IN PERSON", "COLLECT COD", "NONE", "TAKE BACK RETURN"];
    public static readonly string[] Modes = ["REG AIR", "AIR", "RAIL", "SHIP", "TRUCK", "MAIL", "FOB"];

    public static readonly string[] Types = Combine(
        "STANDARD SMALL MEDIUM LARGE ECONOMY PROMO",
        "ANODIZED BURNISHED PLATED POLISHED BRUSHED",
        "TIN NICKEL BRASS STEEL COPPER");

    public static readonly string[] Containers = Combine("SM LG MED JUMBO WRAP", "CASE BOX BAG JAR PKG PACK CAN DRUM");

    public static readonly string[] Colors = Combine(
        "almond antique aquamarine azure beige bisque black blanched blue blush brown burlywood burnished chartreuse "
        + "chiffon chocolate coral cornflower cornsilk cream cyan dark deep dim dodger drab firebrick floral forest "
        + "frosted gainsboro ghost goldenrod green grey honeydew hot indian ivory khaki lace lavender lawn lemon light "
        + "lime linen magenta maroon medium metallic midnight mint misty moccasin navajo navy olive orange orchid pale "
        + "papaya peach peru pink plum powder puff purple red rose rosy royal saddle salmon sandy seashell sienna sky "
        + "slate smoke snow spring steel tan thistle tomato turquoise violet wheat white yellow");

    // A word that is followed by a number is that many times as likely as the others.
    private static readonly Dictionary<char, string[]> Vocabulary = new()
    {
        ['n'] = Weighted(
            "packages 40,requests 40,accounts 40,deposits 40,foxes 20,ideas 20,theodolites 20,pinto beans 20,"
            + "instructions 20,dependencies 10,excuses 10,platelets 10,asymptotes 10,courts 5,dolphins 5,multipliers,"
            + "sauternes,warthogs,frets,dinos,attainments,somas,patterns,forges,braids,frays,warhorses,dugouts,"
            + "notornis,epitaphs,pearls,tithes,waters,orbits,gifts,sheaves,depths,sentiments,decoys,realms,pains"),
        ['v'] = Weighted(
            "sleep 20,wake 20,are 20,cajole 20,haggle 20,nag 10,use 10,boost 10,affix 5,detect 5,integrate 5,maintain,"
            + "nod,was,lose,sublate,solve,thrash,promise,engage,hinder,print,x-ray,breach,eat,grow,impress,mold,poach,"
            + "serve,run,dazzle,snooze,doze,unwind,kindle,play,hang,believe,doubt"),
        ['j'] = Weighted(
            "regular 50,final 40,ironic 40,even 30,special 20,pending 20,unusual 20,express 20,bold 20,silent 10,"
            + "furious,sly,careful,blithe,quick,fluffy,slow,quiet,ruthless,thin,close,dogged,daring,brave,stealthy,"
            + "permanent,enticing,idle,busy"),
        ['d'] = Weighted(
            "furiously 50,slyly 50,carefully 50,blithely 40,quickly 30,fluffily 20,sometimes,always,never,slowly,"
            + "quietly,ruthlessly,thinly,closely,doggedly,daringly,bravely,stealthily,permanently,enticingly,idly,"
            + "busily,regularly,finally,ironically,evenly,boldly,silently"),
        ['p'] = Weighted(
            "about 50,above 50,according to 50,across 50,after 50,against 40,along 40,alongside of 30,among 30,"
            + "around 20,at 10,atop,before,behind,beneath,beside,between,beyond,by,despite,during,except,for,from,"
            + "inside,into,near,of,on,outside,over,past,since,through,to,toward,under,until,upon,without,with,within"),
        ['x'] = Weighted("do,may,might,shall,will,would,can,could,should,ought to,must,will have to,need to,try to"),
        ['t'] = ["the"],
        ['.'] = Weighted(". 50,;,:,?,!,--"),
    };

    private static readonly Dictionary<char, string[]> Grammar = new()
    {
        ['S'] = Weighted("NV. 3,NVP. 3,NVN. 3,NPVN.,NPVP."),
        ['N'] = Weighted("n,jn 2,jjn,djn 5"),
        ['V'] = Weighted("v 30,xv,vd 40,xvd"),
        ['P'] = ["ptN"],
    };

    private readonly byte[] _text;

    public TpchWords()
    {
        var (text, random) = (new StringBuilder(), new Random(0));
        while (text.Length < 16 << 20)
        {
            Expand('S', text, random);
        }

        _text = Encoding.ASCII.GetBytes(text.ToString());
    }

    /// <summary>A random stretch of the text.</summary>
    public ReadOnlySpan<byte> Comment(Random random, int shortest, int longest) =>
        _text.AsSpan(random.Next(_text.Length - longest), random.Next(shortest, longest + 1));

    private static void Expand(char symbol, StringBuilder text, Random random)
    {
        if (Vocabulary.TryGetValue(symbol, out var words))
        {
            text.Append(symbol == '.' ? "" : " ").Append(words[random.Next(words.Length)]);
            return;
        }

        foreach (var part in Grammar[symbol][random.Next(Grammar[symbol].Length)])
        {
            Expand(part, text, random);
        }
    }

    private static string[] Combine(params string[] lists) => lists
        .Select(list => list.Split(' '))
        .Aggregate((firsts, seconds) => [.. firsts.SelectMany(_ => seconds, (first, second) => $"{first} {second}")]);

    private static string[] Weighted(string list) =>
    [
        .. list.Split(',').SelectMany(entry => entry.LastIndexOf(' ') is > 0 and var space
            && int.TryParse(entry.AsSpan(space), out var weight)
                ? Enumerable.Repeat(entry[..space], weight)
                : [entry]),
    ];
}
