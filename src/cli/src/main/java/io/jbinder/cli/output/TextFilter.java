package io.jbinder.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;

/** {@link Text#lines} for a stream of bytes that should be UTF-8. Bytes that are not show as {@code \xff}. */
public final class TextFilter extends OutputStream {
    private final OutputStream out;
    private final CharsetDecoder decoder = UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(8192);
    private final CharBuffer chars = CharBuffer.allocate(8192);

    public TextFilter(OutputStream out) {
        this.out = out;
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] source, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int count = Math.min(length - done, bytes.remaining());
            bytes.put(source, offset + done, count);
            done += count;
            drain(false);
        }
    }

    /** Writes out a last, unfinished character. The stream underneath stays open. */
    @Override
    public void close() throws IOException {
        drain(true);
    }

    private void drain(boolean last) throws IOException {
        StringBuilder text = new StringBuilder();
        bytes.flip();
        CoderResult result;
        do {
            result = decoder.decode(bytes, chars, last);
            text.append(chars.flip());
            chars.clear();
            for (int i = 0; result.isError() && i < result.length(); i++) {
                text.append("\\x").append(HexFormat.of().toHexDigits(bytes.get()));
            }
        } while (!result.isUnderflow());
        bytes.compact();
        out.write(Text.lines(text.toString()).getBytes(UTF_8));
        out.flush();
    }
}
