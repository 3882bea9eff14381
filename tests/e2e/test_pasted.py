"""Bytes as programmers hold them."""
import base64
import json
import random
import subprocess
import urllib.parse

from emu import Case, run

JOB = b"\x1b@\x1ba\x01Caf\x82 12.50\n\x1bE\x01TOTAL 99\n\x1bE\x00\x1bd\n\x1dV\x00"
SHOP = b"\x1b@Shop\n"
SIGNED = [byte - 256 if byte > 127 else byte for byte in JOB]
HEX, BASE64 = JOB.hex(" "), base64.b64encode(JOB).decode()
LATIN = JOB.decode("latin-1")
OCTAL = "".join(chr(byte) if 32 <= byte < 127 else f"\\{byte:03o}" for byte in JOB)


def each(template, separator=", ", values=JOB):
    return separator.join(template.format(value) for value in values)


def rows(template, size=16, data=JOB):
    return "".join(template.format(at=at, hex=data[at:at + size].hex(" "), HEX=data[at:at + size].hex(" ").upper(),
                                   text="".join(chr(byte) if 32 <= byte < 127 else "." for byte in data[at:at + size]))
                   for at in range(0, len(data), size))


def tool(command, data=JOB):
    return subprocess.run(command, shell=True, input=data, capture_output=True, check=True).stdout.decode()


DECIMALS, PREFIXED = each("{}"), each("0x{:02x}")
LISTS = [
    DECIMALS, each("{}", " "), each("{}", "\n"), each("{}", ";"), each("{}", "; "), each("{}", "-"), each("{:03}", " "), each("{:03o}", " "),
    str(SIGNED), each("{}", " ", SIGNED), f"[{each('{}', ' ')}]", f"<<{DECIMALS}>>", each("{:x}", " "),
    each("{:x}", " ", [value & 0xFFFFFFFF for value in SIGNED]), "{" + each("0{:o}") + "}", "[" + each("0b{:08b}") + "]",
    # Python
    f"bytes([{DECIMALS}])", f"job = bytearray([\n{PREFIXED},  # all of it\n])", str([hex(byte) for byte in JOB]),
    f"job: bytes = bytes(({DECIMALS}))", f"bytes.fromhex('{HEX}')", f"base64.b64decode('{BASE64}')",
    # JavaScript
    f"const job = new Uint8Array([{DECIMALS}]);", f"Uint8Array(37) [\n  {DECIMALS}\n]", f"(37) [{DECIMALS}]",
    f"Buffer.from([{PREFIXED}])", f"Buffer.from('{JOB.hex()}', 'hex')", f'Buffer.from("{BASE64}", "base64")', f"<Buffer {HEX}>",
    f"{{ type: 'Buffer', data: [ {DECIMALS} ] }}", json.dumps({"type": "Buffer", "data": list(JOB)}, indent=2),
    json.dumps(dict(enumerate(JOB)), separators=(",", ":")), f"String.fromCharCode({DECIMALS})",
    f"await port.write(Uint8Array.of({DECIMALS}));", f"[{{type: 'raw', format: 'command', flavor: 'base64', data: '{BASE64}'}}]",
    f"Uint8Array(37) [{DECIMALS}, buffer: ArrayBuffer(37), byteLength: 37, byteOffset: 0, length: 37]",
    # Java, Kotlin, C#
    f"private static final byte[] JOB = {{ {each('(byte) 0x{:02X}')} }};", f"out.write(new byte[] {{{each('{}', values=SIGNED)}}});",
    f"val job: ByteArray = byteArrayOf({each('0x{:02X}.toByte()')})", f"ubyteArrayOf({each('{}u')})",
    f"var b = new byte[37] {{ {PREFIXED} }};", f"port.Write(new byte[] {{ {DECIMALS} }}, 0, 37);", JOB.hex("-").upper(),
    "".join(f"[{index}]\t{byte}\tbyte\n" for index, byte in enumerate(JOB)), each("(char){}", " + "),
    f'Convert.FromBase64String("{BASE64}")', f"new List<byte> {{ {DECIMALS} }}",
    "".join(f"job[{index}] = {byte};\n" for index, byte in enumerate(JOB)),
    # Basic, Pascal, PHP
    f"Dim job() As Byte = {{{each('&H{:X}')}}}", each("Chr$(&H{:X})", " & _\n  "), each("#${:02X}", ""),
    f"const Job: array[0..36] of Byte = ({each('${:02X}')});", "".join(f"s := s + Chr({byte});\n" for byte in JOB),
    "".join(f"$job .= chr({byte});\n" for byte in JOB), f'hex2bin("{JOB.hex()}")', f'pack("C*", {DECIMALS})',
    "Array\n(\n" + "".join(f"    [{index + 1}] => {byte}\n" for index, byte in enumerate(JOB)) + ")\n",
    # Go, Rust, Swift, Dart, C++, PowerShell
    f"job := []byte{{{PREFIXED}}}", f"[37]uint8{{{PREFIXED}}}", f"[...]byte{{{DECIMALS}}}", f"let job: Vec<u8> = vec![{each('{}u8')}];",
    f"&[{each('0x{:02x}_u8')}]", f"[{each('{:02x}')}]", f"let job: [UInt8] = [{PREFIXED}]", f"Data([{DECIMALS}])",
    f"{{length = 37, bytes = 0x{JOB.hex(' ', -4)}}}", f"<{JOB.hex(' ', -4)}>", f"final job = <int>[{DECIMALS}];",
    f"bytes += [{each('{}', values=JOB[:5])}];\nbytes += [{each('{}', values=JOB[5:])}];",
    f"std::vector<uint8_t> job{{{PREFIXED}}};", f"[byte[]]$job = {DECIMALS}", f"[byte[]]({DECIMALS})",
    # Debuggers and Wireshark
    f"[]uint8 len: 37, cap: 37, [{DECIMALS}]", f"Buffer(37) [Uint8Array] [\n{DECIMALS}\n]", f"Data(bytes: [{DECIMALS}])",
    f"(gdb) p/x job\n$1 = {{{each('{:#x}')}}}", "$2 = {" + ", ".join(f"{byte} '\\{byte:03o}'" for byte in JOB) + "}",
    "".join(f"0x{0x404040 + at:x} <job+{at}>:\t" + each("0x{:02x}", "\t", JOB[at:at + 8]) + "\n" for at in range(0, 37, 8)),
    "".join(f"0x{0x7ffffffde000 + at:x}:\t" + each("{}", "\t", SIGNED[at:at + 8]) + "\n" for at in range(0, 37, 8)),
    f"char peer0_0[] = {{ /* Packet 4 */\n{PREFIXED[:28]} }};\nchar peer1_0[] = {{\n0x12 }};\nchar peer0_1[] = {{\n{PREFIXED[30:]} }};",
    f"static const unsigned char pkt1[37] = {{\n{PREFIXED} /* .@.a */\n}};", tool("xxd -i -n job"),
]
STRINGS = [
    repr(JOB), repr(JOB)[2:-1], f"p._raw({JOB!r})", json.dumps(LATIN), json.dumps(LATIN, ensure_ascii=False), json.dumps({"data": LATIN}),
    f'"{OCTAL}"', f'$1 = 0x4005d0 "{OCTAL}"', f"printf '{OCTAL}' > /dev/usb/lp0", f'echo -ne "{OCTAL}" | nc printer 9100',
    f'"{OCTAL}".getBytes(StandardCharsets.ISO_8859_1)', f"Buffer.from({json.dumps(LATIN)}, 'binary')", each("\\x{:02x}", ""),
    '"' + each("\\u{{{:x}}}", "") + '"', f'fwrite($port, "{OCTAL}");', urllib.parse.quote(JOB), each("[{:02X}]", ""),
    f'4242  write(1, "sending\\n", 8) = 8\n4242  sendto(3, "{OCTAL}", 37, 0, NULL, 0) = 5\n4242  read(3, "\\22", 1) = 1\n'
    f'4242  writev(3, [{{iov_base="Caf", iov_len=3}}, {{iov_base="{OCTAL[OCTAL.index("f") + 1:]}", iov_len=29}}], 2) = 32\n+++ exited with 0 +++\n',
    tool("cat -v"), f"DEBUG:pos:{JOB!r}", f">>> printer.output\n{JOB!r}\n", f"```python\n{JOB!r}\n```", f'string(37) "{OCTAL}"',
    json.dumps({"level": "debug", "msg": "print", "data": JOB.hex()}), json.dumps(BASE64 + "\n"),
    BASE64, f'{{"contentType": "raw_base64", "content": "{BASE64}"}}', f"data:application/octet-stream;base64,{BASE64}",
]
DUMPS = [
    f" LOG  [{DECIMALS}]", f"Sent 37 bytes {HEX}", f"2026-12-18 12:30:45.123 4242-4250 Printer com.example.pos D  {HEX}",
    tool("xxd"), tool("xxd -g1"), tool("hexdump -C"), tool("od -tx1"), tool("od -An -tx1"), tool("od -An -tu1"), tool("od -An -b"),
    "$ xxd job.bin\n" + tool("xxd"), rows("{at:04x}   {hex:47}   {text}\n"), rows("{at:04x}\t{hex:47}   {text}\n"),
    rows("0x{at:08x}: {hex:47}  {text}\n"),
    "\n   Label: job.bin\n\n   Offset Bytes    Ascii\n   00 01 02 03 04 05 06 07 08 09\n   ------ ---- -----\n" + rows("{at:016X} {HEX:47} {text}\n"),
    rows("{at:08X}  {hex:47}   {text}\n").replace("\n", "\n    00000000  12     .\n", 1),
    rows("12-18 12:30:45.123  4242  4250 D Printer: {HEX}\n"), rows("D/Printer( 4242): {at:04x}: {hex}\n"),
    f"I/flutter ( 4242): [{DECIMALS}]", f"2026-12-18T12:30:45Z INFO sending 37 bytes: {JOB.hex()}", f"[12:30:45] TX {HEX}",
    f"2026-12-18 12:30:45,123 - pos - DEBUG - {JOB!r}", f"Sent: {BASE64}", f"TX -> {HEX}", f"[DEBUG] data={SIGNED}", f"```\n{HEX}\n```\n",
]
OTHERS = [(SHOP, text) for text in [
    'ESC "@" "Shop" LF', "ESC @ 'Shop' LF // a line", "[ESC, 0x40, 'Shop', LF]", "#27'@Shop'#10", 'Chr(27) & \u201c@Shop\u201d & vbLf \' a line',
    "const ESC = '\\x1B';\nconst GS = '\\x1D';\nconst job = ESC + '@' + 'Shop\\n';", "`${ESC}@Shop\\n`", "[ESC]@Shop[LF]\n", "<0x1B>@Shop<0x0A>",
    "\u241b@Shop\u240a", "echo -e '\\e@Shop'", "'\\x1b@Shop\\n'.encode()", 'Encoding.ASCII.GetBytes("\\u001b@Shop\\n")',
    'b"".join([b"\\x1b@", b"Shop\\n"])', "12:30:45 D/Printer: \\x1b@Shop\\n", "string.char(27, 64) .. 'Shop\\n'", "27 64 83 104 111 112 10",
    'QByteArray::fromHex("1b4053686f700a")', '$p->port()->write("\\x1b@Shop\\n");', "job = b'\\x1b@' ; job += b'Shop\\n'",
    "printf '\\033@' > lp0; printf 'Shop\\n' >> lp0", "1B 40 // <ESC>@\n53 68 6F 70 0A", "#27+'@'+'Shop'+#10", "1b 40; 53 68 6f 70; 0a",
    "job = bytearray()\njob.extend(b'\\x1b@Shop')\njob.append(10)", '[27, 64].pack("CC") + "Shop" + 10.chr', "['\\x1b@', 'Shop\\n'].join('')",
    "[{type: 'raw', flavor: 'hex', data: '1b40'}, 'Shop\\n']", '"\\033@Shop\\n"\n    .getBytes( Charset.forName("IBM437") )',
]] + [
    (b"\x1dv0\0\1\0\1\0\xff\x1b3\x1e\x1b2\x1d(k\3\x001C\4\x1b!0\x1dVA\0\x10\4\1\x1b \2\x1c.\x0c",
     "GS v 0 0 1 0 1 0 255\nESC 3 30 ESC 2\nGS ( k 3 0 49 67 4\nESC ! 0x30\nGS V A 0\nDLE EOT 1\nESC SP 2\nFS .\nFF"),
    (b"\x1b@It's C:\\n\n", "#27'@It''s C:\\n'#10"), (b"\x1b@" + bytes(12) + b"a\n", '$1 = "\\033@", \'\\000\' <repeats 12 times>, "a\\n"'),
    (b"\x1b@Caf\xc3\xa9\n", '"\\x1b@Caf\u00e9\\n"'), (b"\x1b@\xf0\x9f\x98\x80\n", '"\\u001b@\\ud83d\\ude00\\n"'),
    (b"12 50 12 50 12 5", "00000000   31 32 20 35 30 20 31 32 20 35 30 20 31 32 20 35  12 50 12 50 12 5\n"),
    (b"\x1b@12:30:45 Tea: 1\n", "b'\\x1b@12:30:45 Tea: 1\\n'"), (b"Hello\n", "48656c6c6f0a"), (b"\x10\4\1", "10 04 01"),
]

# Each would give other bytes than its literals show, or is code that might pass for a receipt.
UNREADABLE_CODE = [
    "bytes(2)", "bytes(range(27, 30))", "new byte[5]", "Buffer.alloc(2)", "Array(3).fill(10)",
    r'b"\x1bd" + bytes(2)', r"bytearray(2) + b'\x1b@'", "job = bytearray(2)\njob += b'\\x1b@'", r'Buffer.concat([Buffer.from("\x1b@"), new Uint8Array(2)])',
    r'b"\x1b@Hi\n"[:3]', r'p.write(b"\x1b@Hi"[1])', "[27, 64, 72, 10][1:]", r'std::string("\x1b@Hi", 3)', "std::vector<uint8_t>(27, 64)", "vec![0x1b; 3]",
    r'"\x1Bd#{n}"', r"'${esc}!\x20Hi\n'", r'"\x1b@{$n}"', r'f"Hi {name}\n\x1dV\x00"', r'"\x1bd" + 3',
    r'"\x1bd" + [3]', 'job = "\\x1bd";\njob += 3;', "[27, 97, b]",
    "chr(27) . chr(100) . chr($a)", "bytes([27, 33, 1 << 3, 27, 33, 64 >> 1])", 'bytes([27, 100, int("3")])', "[27, 64, 10].join('')",
    r'b"\x1b@" + text.encode("cp437")', r'"\x1b@".encode("utf-16")', r'Buffer.from("\x1b@\x82")', r'base64.b64encode(b"\x1b@")',
    r"#27'@' + StringOfChar('-', 4)", "for i in range(3):\n    p.write(b'\\x1bd\\x01')", "job = b'\\x1b@'\nif bold: job += b'\\x1bE\\x01'",
    "a.append(27)\nb.append(64)", "b[0] = 27;\nb[2] = 64;", r"printf '\033@hi' | tr a-z A-Z", r"printf '\033@' 'Hi'",
    'Serial.write(27);\nSerial.write(64);\nSerial.println("Hi");', "X'1B400A'", 'struct.pack("<BBH", 29, 76, 20)', "buf[n++] = 28;\nbuf[n++] = 112;",
    'p.text("Hello")\np.cut()', "#033@Hi#012", "=1B@Hi=0A", "_x001B_@Hi", '{"data": [27.0, 64.0]}', r'#define INIT "\x1b@"',
]


class Pasted(Case):
    def read(self, text, form="auto"):
        """The bytes, as trace lists them."""
        done = run("trace", "--json", "--input", form, stdin=text if isinstance(text, bytes) else text.encode())
        self.assert_exit(done, 0)
        self.assertNotIn(b"doubtful-input", done.stdout)
        return done.stdout

    def assert_reads(self, text, data, form="auto"):
        if data not in self.traces:
            self.traces[data] = self.read(data, "raw")
        with self.subTest(text=text[:70], form=form):
            self.assertEqual(self.read(text, form), self.traces[data])

    traces = {}

    def test_auto_reads_every_form(self):
        for data, text in [(JOB, text) for text in LISTS + STRINGS + DUMPS] + OTHERS:
            self.assert_reads(text, data)

    def test_auto_reads_them_as_windows_saves_them(self):
        for text in LISTS[::9] + STRINGS[::7] + DUMPS[::5]:
            self.assert_reads((text + "\n").replace("\n", "\r\n").encode("utf-16"), JOB)

    def test_random_bytes_come_back(self):
        chance = random.Random(1)
        for _ in range(4):
            data = b"\x1b@" + bytes(chance.choice(b"\x1b\n 0a1\"'\\#;<%\x82\xff") for _ in range(chance.randrange(60)))
            for text in repr(data), str(list(data)), tool("xxd", data), tool("hexdump -C", data), base64.b64encode(data).decode():
                self.assert_reads(text, data)

    def test_auto_leaves_jobs_and_prose_alone(self):
        for data in [JOB, b"\x1b[1m1b 40\n\x1b@", b"Hello, world\n", b"CAFE\n", b"Total: 5\n", b"12345678\n", b"", b"Joe's 50%\n<b>x</b>\n",
                     b"2026-12-27 12:30:45\nTable 10\nTea   2 x 1.50   3.00\n", b'"Thanks"\nsaid the till\n', b"Gift card\n",
                     b"Table = 4;\nTea (large) #2\n", b"Total: 27,50\n", b"Saved to C:\\new\\receipts\n", b"Order #033\nTable #012\n",
                     b"Tea(large) 2.50\nIncl.VAT(20%)\nDr.Pepper(2)\n", b"Seat 1B 12.50\njohn27@example.com\n", b"12.50\n3.20\n15.70\n",
                     b"Error 0x1F on pump 2\n", b"GS Retail\nDec 27, 2026 (Sunday)\n", b'To "John Smith Junior"\n',
                     "Caf\xe9 \x82\n".encode("latin-1")]:
            self.assert_reads(data, data)

    def test_auto_says_which_form_it_took(self):
        for text, form in [(DECIMALS, "a list of decimal bytes"), (HEX, "hex"), (tool("xxd"), "a hex dump"), (BASE64, "base64"),
                           (repr(JOB), "a string with escapes"), ("ESC @ LF", "mnemonics"), ("Tea\n", "plain text"), ("\x1b@\n", "raw bytes")]:
            self.assertIn(f"escpos-emu: stdin: read as {form}\n", run("--input", "auto", stdin=text.encode()).stderr.decode())

    def test_text_that_looks_like_powershell_in_another_languages_string(self):
        done = run("--input", "auto", "-f", "text", stdin=rb"b'\x1b@[char] `u{1}\n'")
        self.assertEqual((done.returncode, done.stdout), (0, b"[char] `u{1}\n"))

    def test_powershell_strings(self):
        for text in '"`e@Shop`n"', '"$([char]27)@Shop$([char]0x0A)"', '[char]27 + "@Shop`u{a}"':
            self.assert_reads(text, SHOP)
        self.assert_exit(run("--input", "auto", stdin=b'"`e@$name`n"'), 2, "as the program runs")

    def test_octal_as_echo_reads_it(self):
        self.assert_reads(r"echo -ne '\0033@\033a\0001Hi\0'", b"\x1b@\x1ba\1Hi\0")
        self.assert_reads(r"printf '\033a\0011'", b"\x1ba\x011")

    def test_a_type_code_is_not_a_byte(self):
        self.assert_reads(f"array('B', [{DECIMALS}])", JOB)

    def test_a_bytea(self):
        self.assert_reads(f" \\x{JOB.hex()}\n", JOB)

    def test_character_references(self):
        self.assert_reads("&#27;@&#x1B;a&#1;Fish &amp; chips&#10;", b"\x1b@\x1ba\1Fish & chips\n")
        self.assert_exit(run("--input", "auto", stdin=b"&#27;@Caf&#233;"), 2, "past ASCII")

    def test_code_that_cannot_be_read_is_not_taken_for_prose(self):
        for text in UNREADABLE_CODE:
            with self.subTest(text):
                self.assert_exit(run("--input", "auto", stdin=text.encode()), 2, "print the job as hex")

    def test_each_call_has_its_own_encoding(self):
        self.assert_reads('"\\x1b@\xe9".encode("latin1") + "\xe9".encode() + b"\\x82"', b"\x1b@\xe9\xc3\xa9\x82")
        self.assert_reads('bytes.fromhex("1b40") + b"0a" + base64.b64decode("Cg==")', b"\x1b@0a\n")
        self.assert_reads('Buffer.from("1b400a")', b"1b400a")

    def test_what_is_too_tangled_is_refused(self):
        for text in "[" * 5000 + "27, 64" + "]" * 5000, "bytes(" * 5000 + "b'\\x1b@'" + ")" * 5000:
            self.assert_exit(run("--input", "auto", stdin=text.encode()), 2, "too many brackets")

    def test_long_pastes_stay_within_the_matchers_steps(self):
        data = JOB * 200
        for text in ("".join(f"b[{index}]={byte};" for index, byte in enumerate(data)), each("chr({})", ".", data),
                     rows("2026-01-01 10:00:00.000 TX: {HEX}\n", data=data), f"/* {'a licence ' * 900}*/ p.write(bytes(list({data!r})))"):
            self.assert_reads(text, data)

    def test_a_variable_in_a_string_is_doubted(self):
        for text in r'$job = "\x1b@Total $total\n";', r'printf "\033@$name\n"', r'"\u001b@Total $total\n"':
            self.assert_exit(run("--strict", "-f", "text", "--input", "auto", stdin=text.encode()), 1, "may be a variable")
        self.assert_reads(r'$job = "\x1b@$5 \$US\n";', b"\x1b@$5 $US\n")

    def test_named_forms(self):
        for form, text, data in [
            ("decimal", "72 73", b"HI"), ("hex", "72 73", b"rs"), ("decimal", str(SIGNED), JOB), ("hex", "{0x1b,0x33,30}", b"\x1b3\x1e"),
            ("hex", "{ 0x1B, 0x4A, -16, 'a' }", b"\x1bJ\xf0a"), ("hex", "12:30:45 1B 33 40", b"\x1b3@"), ("hex", "12:30:45:41", b"\x120EA"),
            ("hex", "1b 40 #10 04 01\n#00 00\n#2) it's\n0a #3", b"\x1b@\n"), ("hex", "10:04:01 # status", b"\x10\4\1"),
            ("hex", '"1b 40"', b"\x1b@"), ("hex", "1b; 40; 0a", b"\x1b@\n"), ("hex", "1b 40 #1 is first\n0a ; 10", b"\x1b@\n"),
            ("hex", "init = 1b 40\nfeed = 0a", b"\x1b@\n"), ("hex", "0b 10 0b10", b"\x0b\x10\x0b\x10"), ("hex", "{0x001b, 0x0040}", b"\x1b@"),
            ("escaped", 'Say "hi\\n"', b'Say "hi\n"'), ("base64", f"b'{BASE64}'", JOB), ("base64", f"-----BEGIN X-----\n{BASE64}\n-----END X-----", JOB),
            ("escaped", f"bytearray({JOB!r})", JOB), ("escaped", '"\\u001b!\\u0088"', b"\x1b!\x88"), ("escaped", "Joe's: 5\\n", b"Joe's: 5\n"),
        ]:
            self.assert_reads(text, data, form)

    def test_what_was_cut_short_is_refused(self):
        for text in [
            "<Buffer 1b 40 ... 12 more bytes>", "[27, 64, 10,\n ... 5 more items]", "[27, 64, 10, \u2026]", "[27, 64, 10", "Uint8Array(4) [27, 64, 10]",
            "b'\\x1b@Tea", '$1 = "\\033@Tea"...', 'write(3, "\\33@Tea"..., 99) = 99', "12:30:45 sent 4 bytes: 1b 40 0a", BASE64[:21],
            "{length = 9, bytes = 0x1b401b61 ... 0a }", "00000000: 1b40 0a0a\n...\n",
        ]:
            with self.subTest(text):
                self.assert_exit(run("--input", "auto", stdin=text.encode()), 2, "cut short")

    def test_what_is_unclear_is_refused(self):
        for form, text, words in [
            ("auto", "41 42 43 44", "hex or decimal"), ("hex", "[27, 64, 100]", "--input decimal"), ("decimal", "27 1b", '"1b" is not a decimal'),
            ("auto", "[27, 64, 256]", "does not fit"), ("auto", "{0x1b, 0x21, 0x10 | 0x20}", "calculation"), ("auto", "[27, 100, 2 + 1]", "calculation"),
            ("auto", "[27, 100, 5 - 1]", "calculation"), ("auto", "[27, 100, 5-1]", "calculation"), ("auto", "b'\\x1b@' + b'-' * 32", "calculation"),
            ("auto", "[0x1b, 0x61, align]", '"align]" is not a byte'), ("auto", "chr(27) . $data", "is not a byte"),
            ("auto", "chr(27) + data", "is not a byte"),
            ("auto", "[0x1b, 0x61, a]", "is not a byte"), ("auto", "b'\\x1b@' + name.encode()", "is not a byte"),
            ("auto", "`\\x1b@${name}`", "as the program runs"),
            ("auto", "p.write(b'\\x1b@')\np.cut()", "stdin:2:"), ("auto", "cut = [29, 86, 0]\ninit = [27, 64]", "second variable"),
            ("auto", "port.Write(new byte[] {27, 64, 10}, 0, 2)", "only a part"), ("auto", "'\\x1b@\u4e2d'.encode('gbk')", "encoding"),
            ("auto", "TX: 1d 72 01\nRX: 00", "other way"), ("auto", "{0x1b, 0x64, 010}", "octal"), ("auto", tool("od -c"), "od -Ax -tx1"),
            ("auto", "0x404040 <job>:\t0x611b401b\t0x66614301", "swapped"), ("auto", "<ESC>3<30>", "hex or decimal"), ("auto", "1b 40 0a 1", "odd number"),
            ("auto", "3 [27, 64, 10]", "outside the list"), ("auto", '"\\x1b@" + cafe', "is not a byte"), ("hex", "G0BIaQo=", "not hex"),
            ("auto", '{"head": "\\u001b@", "body": "Tea"}', "second member"),
            ("auto", "64, 10, 27]", "closes no bracket"), ("auto", "ESC a n", '"n"'), ("hex", "0x1b 0x33 30", "hex or decimal"),
        ]:
            with self.subTest(text):
                self.assert_exit(run("--input", form, stdin=text.encode()), 2, words)

    def test_a_doubtful_reading_is_a_warning(self):
        lines = tool("xxd").splitlines()
        for text, words in [('"\\u001bp\\u0000\\u0019\\u00fa"', "UTF-8"), (lines[0] + "\n" + lines[2], "missing"), ('"\\27@Tea\\n"', "Lua"),
                            ("chr(27) . '@Tea\\n'", "PHP"), (BASE64[:22], "cut short"), ("^[@M-^B^a^A", "no marks")]:
            with self.subTest(text):
                done = run("--strict", "-f", "text", "--input", "auto", stdin=text.encode())
                self.assert_exit(done, 1, "doubtful-input")
                self.assert_exit(done, 1, words)

    def test_decimal_given_as_hex_is_a_warning(self):
        self.assert_exit(run("--strict", "-f", "text", "--input", "hex", stdin=b"27 64 72 10"), 1, "--input decimal")

    def test_a_paste_given_as_a_job_is_pointed_out(self):
        for text, form in (HEX, "hex"), (BASE64, "base64"), (repr(JOB), "escaped"), (DECIMALS, "auto"), (str(list(JOB * 200)), "auto"), ("ESC @ LF", "auto"):
            self.assertIn(f"use --input {form} ", run(stdin=text.encode()).stderr.decode())
        for text in "Press ESC to leave\n", "Lotto\n27 29 10 41 12 30\n", "27 29 10 41 12 30\n", "CAFE\n":
            self.assertNotIn("looks-like-dump", run(stdin=text.encode()).stderr.decode())
