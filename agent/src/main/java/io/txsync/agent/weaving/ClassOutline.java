package io.txsync.agent.weaving;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;

/**
 * A quick look at a class file, for the many that have no site. It decodes no instruction: it
 * searches the bytes of the code, and so may find what is only an operand.
 */
final class ClassOutline {
  private static final int METHOD_REF = 10;
  private static final int INTERFACE_METHOD_REF = 11;

  /** A call, and the few stores that a compiler puts between it and a {@code try}. */
  private static final int MAX_BYTES_BEFORE_TRY = 16;

  /** A method's place in the file, and that of its code, which is 0 if it has none. */
  record Method(int offset, int code, int codeLength) {}

  final ClassReader reader;
  final List<Method> methods = new ArrayList<>();

  private final char[] buffer;

  ClassOutline(byte[] bytes) {
    reader = new ClassReader(bytes);
    buffer = new char[reader.getMaxStringLength()];
    int offset = reader.header + 6; // the access flags, the class and its superclass
    offset += 2 + 2 * reader.readUnsignedShort(offset); // the interfaces
    readMembers(readMembers(offset, false), true);
  }

  int accessOf(Method method) {
    return reader.readUnsignedShort(method.offset);
  }

  /** The name and the descriptor. */
  String keyOf(Method method) {
    return reader
        .readUTF8(method.offset + 2, buffer)
        .concat(reader.readUTF8(method.offset + 4, buffer));
  }

  /** Whether the constant at {@code index} names a method, as the following all require. */
  boolean isCallee(int index) {
    int offset = index > 0 && index < reader.getItemCount() ? reader.getItem(index) : 0;
    int tag = offset == 0 ? 0 : reader.readByte(offset - 1); // 0 for the second half of a long
    return tag == METHOD_REF || tag == INTERFACE_METHOD_REF;
  }

  boolean isOfInterface(int callee) {
    return reader.readByte(reader.getItem(callee) - 1) == INTERFACE_METHOD_REF;
  }

  String ownerOf(int callee) {
    return reader.readClass(reader.getItem(callee), buffer);
  }

  String nameOf(int callee) {
    return reader.readUTF8(nameAndTypeOf(callee), buffer);
  }

  String descriptorOf(int callee) {
    return reader.readUTF8(nameAndTypeOf(callee) + 2, buffer);
  }

  /** Whether the method may call one of {@code callees}, or enter a monitor if that counts. */
  boolean mayUse(Method method, boolean[] callees, boolean monitors) {
    for (int at = method.code; at < method.code + method.codeLength - 2; at++) {
      int opcode = reader.readByte(at);
      if (isInvoke(opcode)) {
        int index = reader.readUnsignedShort(at + 1);
        if (index < callees.length && callees[index]) {
          return true;
        }
      } else if (monitors && opcode == Opcodes.MONITORENTER) {
        return true;
      }
    }
    return false;
  }

  /** What the method may call just before a {@code try} with a {@code finally} or a resource. */
  List<Integer> calleesBeforeTry(Method method) {
    int table = method.code + method.codeLength;
    int handlers = method.code == 0 ? 0 : reader.readUnsignedShort(table);
    List<Integer> callees = handlers == 0 ? List.of() : new ArrayList<>();
    for (int entry = table + 2; entry < table + 2 + 8 * handlers; entry += 8) {
      int start = method.code + reader.readUnsignedShort(entry);
      String caught = reader.readClass(entry + 6, buffer);
      if (start != method.code + reader.readUnsignedShort(entry + 4) // a handler of itself
          && (caught == null || caught.equals("java/lang/Throwable"))) {
        addCalleeBefore(start, Math.max(method.code, start - MAX_BYTES_BEFORE_TRY), callees);
      }
    }
    return callees;
  }

  private void addCalleeBefore(int start, int limit, List<Integer> callees) {
    if (reader.readByte(start - 1) == Opcodes.MONITORENTER) {
      return;
    }
    for (int at = start - 3; at >= limit; at--) {
      if (isInvoke(reader.readByte(at)) && isCallee(reader.readUnsignedShort(at + 1))) {
        callees.add(reader.readUnsignedShort(at + 1));
        return;
      }
    }
  }

  private static boolean isInvoke(int opcode) {
    return opcode >= Opcodes.INVOKEVIRTUAL && opcode <= Opcodes.INVOKEINTERFACE;
  }

  private int nameAndTypeOf(int callee) {
    return reader.getItem(reader.readUnsignedShort(reader.getItem(callee) + 2));
  }

  /** Returns the offset after them. The sizes are those of chapter 4 of the JVM's specification. */
  private int readMembers(int start, boolean areMethods) {
    int offset = start + 2;
    for (int left = reader.readUnsignedShort(start); left > 0; left--) {
      int member = offset;
      int code = 0;
      offset += 8;
      for (int attributes = reader.readUnsignedShort(member + 6); attributes > 0; attributes--) {
        if (areMethods && reader.readUTF8(offset, buffer).equals("Code")) {
          code = offset + 14;
        }
        offset += 6 + reader.readInt(offset + 2);
      }
      if (areMethods) {
        methods.add(new Method(member, code, code == 0 ? 0 : reader.readInt(code - 4)));
      }
    }
    return offset;
  }
}
