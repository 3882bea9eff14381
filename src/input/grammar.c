#include "input/grammar.h"

/* docs/input.md states this in short. peg.h explains the notation. */
static const struct rule rules[] = {
    /* This first rule is only in the grammar for Pascal, where it hides the other of its name. */
    {"comment", "'//' | '#' ![$0-9]"},
    {"shows_pascal", "([^#+']+ | !('#' '$'? hex+ space* [#'+;,] | [+'] space* '#' [$0-9]) .)* ."},

    /* Statements */
    {"paste", "line (break line)*"},
    {"line", "_ ','? _ (numbers | (statement _ ({; &&} _ statement? _)*)?) remark? eol"},
    {"statement", "shell | aside | "
                  "({return await .byte} space+)? (code_statement | "
                  "items (space+ !(';' _ quote) remark)?)"},
    {"code_statement", "(send call | append | assign) (space+ plain_remark)?"},
    {"assign", "target '[' _ index _ ']' _ ':'? '=' _ !'{' item | "
               "('char peer0_' [^=]* '=' | &declaration declared) __ (blank | "
               "'[byte[]]'? _ holds_text? items)"},
    {"append", "&(path _ [+.&:=]) target _ ([+.&] '=' | ':'? '=' _ !control target join) __ added"},
    {"added", "(adds_number | holds_text)? items"},
    {"send", "&([^(=;\r\n]* '(') ({os. fs.}? sender open !control target comma sent | "
             "(receiver dot)? (sender open (number close | sent) | "
             "'append' open label? added close | "
             "{extend push add addall addrange} open inside close))"},
    {"sender", "{write fwrite socket_write write_all writebytes fputs send sendall senddata raw "
               "_raw}"},
    {"sent", "begin argument end"},
    {"holds_text", "&(![bB] string !'.' | character | number _ (';' | eol))", HOLDS_TEXT},
    {"adds_number", "&number", ADDS_NUMBER},
    /* Any words and types may declare a name. C++ needs no equals sign. */
    {"declared", "(&('Dim' space) basic | php)? declaration", DECLARED},
    {"declaration", "!control ![-0-9<] (declarer+ '=' '>'? &(__ .) | "
                    "[a-zA-Z:_ ]+ '<' [^>\r\n]* '>' _ identifier _ &'{')"},
    {"declarer", "space | !([-*&.] '=') [-0-9a-zA-Z_$*&.:,<>] | '[' [^]=+\r\n]* ']'+ | "
                 "'(' [^)=\r\n]* ')'"},
    {"blank", "(name open length close | 'new ' name | {bytearray() bytes() Data() Vec::new()}) "
              "&(_ (';' | eol))"},
    {"target", "php? path", TARGET},
    {"receiver", "php? identifier '()'? (dot identifier '()'? &dot)*", TARGET},
    {"path", "'$' alnum+ ('->' alnum+)* | identifier (dot identifier)*"},
    {"identifier", "[a-zA-Z_$] alnum*"},
    {"dot", "([?!]* '.' | '->') space*"},
    /* No part of the job: ESC = 27, xxd -i's length, and the replies that Wireshark saw */
    {"aside", "!('ESC' _ '=' _ [0-3] !digit) (!control identifier [. \t]+)* defined | "
              "(letter+ ' ')* (!'_len =' alnum)+ '_len = ' digit+ | 'char peer1_' [^}]* '}' | "
              "'{byte[' length ']}'"},
    {"defined", "&(control typed_as) begin control typed_as _ item", DEFINED},
    {"typed_as", "((':' | ' as ') [^=\r\n]+)? _ ':'? '='"},
    /* printf or echo -e, to a file or to a program that passes the bytes on */
    {"shell", "'$ '? (&('echo' _ '-e' _ ![-n]) command words line_feed | command words) _ "
              "('>'+ space* file | '|' space* program | terminal)"},
    {"command", "('printf' | 'echo' (_ '-n ')? _ {-e -en -ne} (_ '-n')?) space+", SHELL},
    {"words", "(prefix escapes? ['] shell_body ['] | string)+"},
    {"file", "'&'? [^ ;&|\r\n]+ (' 2>' '&'? [^ ;&|\r\n]+)?", TARGET},
    {"program",
     "([^ /\r\n]* '/')* {nc ncat netcat socat telnet ssh lp lpr tee sudo cat dd xxd od hexdump "
     "base64 escpos-emu} !alnum [^;&|\r\n]*",
     TARGET},
    {"terminal", "", TARGET},

    /* Lists */
    {"numbers", "run (' ; ' run (' ; ' run)+)? [-:,]? _ &(';' | eol)"},
    {"run", "numeral (' ' pair | (' ' | ',' ' '? | separator) numeral)*"},
    {"pair", "hex hex ![^ \r\n]", NUMERAL},
    {"only_numerals", "(numeral | '#' rest | [][{}()<>,.:; \t\r\n-])* !."},
    {"items", "member (gap member)* (_ ',')?"},
    {"list", "[&@]? ('[' !(numeral ';' _ numeral ']') inside (']' | cut) | "
             "'(' inside (')' | cut) | '{' inside ('}' | cut) | '<' 'Buffer'? inside ('>' | cut))"},
    {"inside", "__ (((described comma)* key)? member (inner_gap second_key? member)*)? comma? __"},
    {"inner_gap", "comma | separator __ | &(_ remark? break) __ | gap"},
    {"gap", "_ {, \uff0c} _ | separator | _ beside?"},
    {"separator",
     "([:._] | dash space* | ' ' (dash | ':') ' ') &(__ numeral) | "
     "(';' _ | ' ;') &(__ numeral (' ' numeral)* _ ([]);}] | eol))",
     SEPARATOR},
    {"dash", "{- \u2013 \u2014 \u2212}"},
    {"beside", "&(dash | [(<] | index_bracket)", BESIDE},
    {"index_bracket", "'[' !([^],]* ',' [^],]* ',')"},
    {"member", "described | (index_label __)? item (' <repeats ' repeats ' times>' | '\tbyte')?"},
    {"item", "'0x' hex hex hex hex hex+ ' ' &'\"' joined | "
             "number !(_ '.' char_name) (' ' &single echo)? | lone_letter | joined"},
    /* What debuggers and objects put around the items: [0] = 27, "type": "Buffer" */
    {"index_label", "&([[\"']? digit+ []\"']? _ [:=] | '[' digit+ ']' space+ digit) "
                    "([[\"'] index []\"'] _ {=> = :}? | index (':' (space | eol) | _ '='))"},
    {"described", "'buffer: ArrayBuffer(' digit+ ')' | "
                  "quote? ({len length} keyed length | description keyed (coding | "
                  "[-0-9a-zA-Z.]+ | '\"' [^\"]* '\"' | ['] [^']* [']))"},
    {"description", "{type format flavor encoding contenttype level msg time timestamp printerid "
                    "title source bytelength byteoffset}"},
    {"key", "!described !control (quote letter (alnum | '-')* | letter alnum*) keyed"},
    {"second_key", "key", REFUSED,
     "names a second member that may hold bytes; paste only the one that does"},
    {"keyed", "quote? _ !'::' {: = =>} __"},
    {"index", "digit+", INDEX},
    {"repeats", "digit+", REPEATS},
    {"echo", "string", ECHO},

    /* Numbers */
    {"number", "('(' _ number_name close _)+ (bare_number | code) | "
               "(bare_number | code &number_method) number_method*"},
    {"bare_number", "numeral | !sized '(' __ number close | "
                    "{ord asc} open (&([b]? quote . quote | single) string | control) close call | "
                    "!('int' open quote) number_name open (number | code) close call"},
    {"code", "&(single | quote . quote '.ord') string | control"},
    {"number_method", "_ '.' (number_name | {code ord} !alnum) (open close)? | "
                      "_ 'as ' _ number_name"},
    {"number_name", "{convert.to to static_cast<}? 'const '? ('unsigned char' | "
                    "{unchecked byte sbyte ubyte cbyte int uint8 int8 uint8_t int8_t u8 i8}) '>'? "
                    "!alnum"},
    {"numeral", "!([bf] quote) (dash &digit)? (based | hex_run) (!alnum | &('0x' | [x_] hex hex))",
     NUMERAL},
    {"based", "{0x \\x &h $ % 0o} hex_run suffix? | 'x' hex hex | digit+ suffix | "
              "(digit hex* | hex hex) 'h'"},
    {"hex_run", "([1-9a-fA-F]+ | '0' !'x')+"},
    {"suffix", "'_'? {u l u8 i8 uy}"},

    /* Text and bytes, which unlike numbers may be joined */
    {"joined", "part (pascal | join __ part | __ '.concat' _ !(open number) part | "
               "&(_ prefix quote) !(_ basic_remark) _ part)*"},
    {"join", "__ !'...' ('+' | '..' | ampersand | php_dot)"},
    {"php_dot", "'.' (!letter | &(control | {chr hex2bin base64_decode pack} open))", PHP},
    {"part", "begin (character | !number primary) method* end"},
    {"primary", "[b]? quote quote '.join' open argument | string plus_numbers? | mnemonic | "
                "'...'? ((each | conversion | typed list | ('(' name ')' | name sized) _ string) "
                "call | &'[' glued | list | count_only)"},
    {"plus_numbers", "&(_ '+' _ '[' digit)", REFUSED, CALCULATION},
    {"glued", "'[' __ !'[' joined (comma joined)* comma? __ '].join(' quote quote ')' | "
              "list ('.concat' _ list)*"},
    {"character", "pascal | (char_name | [s] 'tring' !sized) open code_of close | "
                  "{String.fromCharCode string.char} open code_of (comma code_of)* close | "
                  "('(' _ 'const '? 'char' close | powershell) _ code_of | "
                  "&(number _ '.') code_of _ '.' char_name '()'?"},
    {"char_name", "{convert. strings.}? {chr chr$ chrw chrb char tochar static_cast<char>} !alnum"},
    {"code_of", "number", CHARACTER},
    {"pascal", "pascal_code", PASCAL},
    {"pascal_code", "pascal_numeral", CHARACTER},
    {"pascal_numeral", "'#' ('$' hex+ | digit+) !letter", NUMERAL},
    /* A call that takes many items, one that takes text or bytes whole, and a type before a list */
    {"each", "(name_words '.'? {of create} generic? | 'Array' break | "
             "{array list} !(open (number close | quote . quote ','))) open inside close | "
             "'pack' open quote 'c*' quote comma inside close | "
             "{Buffer. String. string.}? 'concat' open joined (comma joined)* close"},
    {"conversion", "'array' open quote 'b' quote comma argument | "
                   "!number_name name open !(quote encoding quote) argument"},
    {"argument", "label? joined (__ &(prefix quote) joined)* (comma (option | coding | "
                 "'0' !digit | length))* comma? close"},
    {"count_only", "name open number close", REFUSED, "is given a length, and not bytes" GET_HEX},
    {"label", "(base64_label | letter+) _ !'::' [:=] _"},
    {"typed", "('vec!' | '(' name ')' | '[' name ']' | generic | sized | "
              "name sized? (' [Uint8Array]' | ' len: ' length ', cap: ' digit+ ',')? __ !'(') _"},
    {"sized", "&('(' digit+ ')' space* [[{\"]) '(' length ')'"},
    {"method", "__ '.' __ (!(number_name | char_name) name (open (option (comma option)*)? close)? "
               "!(_ '(' | open option close) | "
               "'pack' open quote ('c*' | 'c' length | c_count | packed_hex) quote close) | "
               "_ 'as ' (name | '[' name ']')"},
    {"length", "digit+", LENGTH},
    {"c_count", "[cC]+", LENGTH},

    /* A name is spelled wholly from one vocabulary, as byteArrayOf and Uint8List.fromList are. */
    {"name", "name_words !(alnum | index_bracket)"},
    {"name_words", "('[' (length | '...')? ']')? word (([._:*] | space)* word | "
                   "'()' (__ &'.' !'.concat')? | _ '[' _ length? ']' | _ '::'? generic | _ '*')*"},
    {"generic", "'<' _ name (comma length)? _ '>'"},
    {"word", "from_hex | from_base64 | encoder | utf8 | latin1 | ascii | "
             "{system text std convert encoding binascii} &{. :: encoder} | "
             "!'tostring' {new const unsigned from to as decode optional byte sbyte ubyte char int "
             "uint8 int8 uint8_t int8_t u8 i8 bytes tbytes array qbytearray list mutablelist vec "
             "vector data nsdata string}"},
    {"from_hex",
     "{fromhex unhexlify hex2bin decodehex parsehex hex.decode hex.decodehex hex::decode}",
     FROM_HEX},
    {"from_base64",
     "'base64' [._:]* {getdecoder(). stdencoding. b64}? 'decode' | {frombase64 b64decode atob}",
     FROM_BASE64},
    {"encoder", "{encode encoder getbytes tobytearray buffer}", IN_UTF8},
    /* Arguments that say how the text is encoded: "hex", Charsets.UTF_8, errors="replace" */
    {"coding", "quote (hex_name | 'raw_'? base64_name) quote"},
    {"option", "(letter alnum* _ [.=:] __)* (alnum+ open option close | quote encoding quote | "
               "encoding !alnum '()'?)"},
    {"encoding", "utf8 | latin1 | ascii | code_page | {strict ignore replace}"},
    {"utf8", "'utf' [-_]? '8'", IN_UTF8},
    {"latin1", "{latin1 latin-1 binary codeunits} | 'iso' [-_]? '8859' [-_] '1' !digit", IN_LATIN1},
    {"ascii", "{ascii us_ascii us-ascii} | 'default' &'.'", IN_CODE_PAGE},
    {"code_page",
     "{cp ibm ms windows} '-'? ('437' | [7-9] digit digit | '125' digit) | "
     "{gb big5 euc koi8 tis shift sjis iso latin charset defaultcharset encoding} [-_0-9a-zA-Z]*",
     IN_CODE_PAGE},
    {"hex_name", "'hex'", FROM_HEX},
    {"packed_hex", "'H*'", FROM_HEX},
    {"base64_name", "'base64'", FROM_BASE64},
    {"base64_label", "'base64Encoded'", FROM_BASE64},

    /* Mnemonics: LF, ESC a, and with a third part GS v 0. In ESC + "@" the plus joins. */
    {"mnemonic", "&('gs' space* [(v8gzQC] | 'esc' space* [(c] | 'fs' space* [(g]) control space* "
                 "spelled (space* &(letter !letter | digit !alnum) any_letter)? | "
                 "&({esc gs fs dle dc2} !alnum) control (space* spelled)? | "
                 "{ControlChars. Constants.}? (&'vb' basic)? control"},
    {"spelled", "!([]\"',)};>] | {// /*} | alnum letter | digit digit | "
                "letter (digit digit | quote) | [+.&] !(_ (eol | {ESC GS FS})) !([.&] _ digit) | "
                "'+' _ alnum) any_letter"},
    {"control",
     "{" CONTROL_NAMES "tab crlf php_eol slinebreak vblf vbcr vbcrlf vbnewline vbtab vbformfeed "
     "vbnullchar} !alnum",
     CONTROL},
    {"any_letter", "[!-~]", LETTER},
    {"lone_letter", "[A-Z] ![0-9a-zA-Z_\"'(]", NUMERAL},

    /* Strings. escapes.c reads what is in them. */
    {"string", "prefix powershell_string? escapes? ('\"\"\"' long_body ('\"\"\"' | cut) | "
               "triple triple_body triple | '\"' body ('\"' 'u8'? | cut) | "
               "!(['] space [^'\r\n]* eol) ['] single_body (['] !letter | cut) | "
               "'`' template_body '`' | {\u201c \u2018} curly_body {\u201d \u2019})"},
    {"prefix", "{b u l u8 r br rb f $ @}? &([\"'`] | {\u201c \u2018})", PREFIX},
    {"body", "[^\"\r\n]* &('\" & ' {chr vb}) | ('\\' . | [^\"\\]+)*", STRING},
    {"single_body", "[^'\r\n]* &(['] '#' digit+ [#';\r\n]) | ('\\' . | [^'\r\n])*", STRING},
    {"long_body", "('\\' . | !'\"\"\"' .)*", STRING},
    {"triple_body", "('\\' . | !triple .)*", STRING},
    {"shell_body", "[^']*", STRING},
    {"template_body", "('\\' . | [^`])*", STRING},
    {"curly_body", "(!{\u201d \u2019} .)*", STRING},
    {"triple", "['] ['] [']"},
    {"single", "[b]? ['] ([^\\'] | '\\' . alnum*) [']"},
    {"escapes", "&(. ([^\\\"'`] | '\\' [rn/\\])* '\\')", ESCAPES},
    {"powershell_string",
     "&('\"' ('`e' | (!{`u{ $([char]} [^\"\\])* {`u{ $([char]}) [^\"\\]* '\"')", POWERSHELL},

    /* Blanks and comments: _ stays on the line, and __ need not */
    {"_", "(space | '/*' ([^*]+ | '*' !'/')* '*/' | [\\_] break)* (comment rest)?"},
    {"__", "_ (plain_remark? break _ (';' rest)?)*"},
    {"comment", "'//' !(' '? digit+ [],)]) | '#' !(digit+ '#' digit)"},
    {"remark", "';' rest | basic_remark"},
    {"plain_remark", "';' space* !{printf echo} letter [^=(\"'\r\n]* eol"},
    {"basic_remark", "['] space !([^'\r\n]* ['] !letter) rest | ['] [^'\r\n]* eol", BASIC_REMARK},
    {"open", "_ '(' __"},
    {"close", "__ (')' | cut)"},
    {"comma", "__ ',' __"},

    /* Why the text stops fitting */
    {"unaccounted", "unclosed | ellipsis | closer | operator | unknown_call"},
    {"unclosed", "letter? ('\"' [^\"]* | ['] [^']*) !.", REFUSED, NEVER_CLOSED},
    {"cut", "!.", REFUSED, NEVER_CLOSED},
    {"ellipsis", "{... \u2026}", REFUSED, WAS_CUT_SHORT},
    {"closer", "[])}>] !'>'", REFUSED,
     "closes no bracket, so it is an index or the start was cut off" GET_HEX},
    {"operator", "[-+*/%|&^~?[<>0-9]", REFUSED, CALCULATION},
    {"unknown_call", "[^( \"'\r\n]+ '('", REFUSED,
     "is not a byte, but a call whose bytes are unknown" GET_HEX},

    /* Events alone */
    {"begin", "", BEGIN},
    {"end", "", END},
    {"line_feed", "", LETTER},
    {"call", "", CALL},
    {"basic", "", BASIC},
    {"ampersand", "'&' !'&'", AMPERSAND},
    {"php", "&('$' letter)", PHP},
    {"powershell", "'[char]'", POWERSHELL},
};

struct grammar pascal_grammar = {rules, COUNT_OF(rules)};
struct grammar source_grammar = {rules + 1, COUNT_OF(rules) - 1};
