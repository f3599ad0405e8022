package io.txsync.agent.sandbox;

import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the access modes of a {@link VarHandle} on a field or an array element. The handle
 * is never invoked, since an adapted one could run anything; only its offset is read. Values travel
 * boxed.
 */
public final class HandleAccess {
  /** The access modes, less the ordering that a scout has no use for. */
  public enum Operation {
    GET(0),
    SET(1),
    GET_AND_SET(1),
    GET_AND_ADD(1),
    GET_AND_OR(1),
    GET_AND_AND(1),
    GET_AND_XOR(1),
    COMPARE_AND_SET(2),
    COMPARE_AND_EXCHANGE(2);

    private final int operands;

    Operation(int operands) {
      this.operands = operands;
    }
  }

  private static final String UNKNOWN_HANDLE = "reached an adapted or unusual VarHandle";

  private HandleAccess() {}

  /**
   * Performs {@code operation}.
   *
   * @param arguments the handle, its coordinates, and then the operands
   */
  @SuppressWarnings("NullAway") // a null that is dereferenced ends the scout, as it should
  public static @Nullable Object invoke(
      @Nullable Object[] arguments, Operation operation, Run run) {
    VarHandle handle = (VarHandle) arguments[0];
    int firstOperand = arguments.length - operation.operands;
    Word word =
        switch (firstOperand - 1) {
          case 0 -> staticField(handle, run);
          case 1 -> field(handle, arguments[1], run);
          case 2 -> element(handle, arguments[1], (Integer) arguments[2], run);
          default -> throw run.fail(UNKNOWN_HANDLE);
        };
    Object found = word.get(run);
    switch (operation) {
      case GET -> {}
      case SET, GET_AND_SET -> word.set(arguments[firstOperand], run);
      case GET_AND_ADD, GET_AND_OR, GET_AND_AND, GET_AND_XOR ->
          word.set(word.combine(operation, found, arguments[firstOperand]), run);
      case COMPARE_AND_SET, COMPARE_AND_EXCHANGE -> {
        boolean matches = word.areSame(found, arguments[firstOperand]);
        if (matches) {
          word.set(arguments[firstOperand + 1], run);
        }
        if (operation == Operation.COMPARE_AND_SET) {
          return matches;
        }
      }
    }
    return found;
  }

  private static Word staticField(VarHandle handle, Run run) {
    if (!(FieldAccess.getRef(handle, part(handle, "base", run), run) instanceof Class<?> holder)) {
      throw run.fail(UNKNOWN_HANDLE);
    }
    return fieldIn(Layout.ofStatics(holder, run), handle, holder, run);
  }

  private static Word field(VarHandle handle, Object target, Run run) {
    return fieldIn(Layout.of(target, run), handle, target, run);
  }

  private static Word fieldIn(Layout layout, VarHandle handle, Object target, Run run) {
    long offset = FieldAccess.getBits(handle, part(handle, "fieldOffset", run), run);
    FieldAccess field = layout.fieldAt(offset, run);
    return new Word(target, field, 0, field.kind());
  }

  private static Word element(VarHandle handle, Object array, int index, Run run) {
    part(handle, "ashift", run); // a view of a byte array has none
    return new Word(array, null, index, ArrayAccess.kindOfElements(array));
  }

  /** The field called {@code name} of the JDK's own kind of handle. */
  private static FieldAccess part(VarHandle handle, String name, Run run) {
    FieldAccess part = Layout.of(handle, run).fieldNamed(name);
    if (part == null) {
      throw run.fail(UNKNOWN_HANDLE);
    }
    return part;
  }

  /** A field of {@code target} or, if that is null, its element at {@code index}. */
  private record Word(Object target, @Nullable FieldAccess field, int index, char kind) {
    @Nullable Object get(Run run) {
      if (kind == Memory.REFERENCE) {
        return field == null
            ? ArrayAccess.getRef(target, index, run)
            : FieldAccess.getRef(target, field, run);
      }
      return box(
          field == null
              ? ArrayAccess.getBits(target, index, kind, run)
              : FieldAccess.getBits(target, field, run));
    }

    void set(@Nullable Object value, Run run) {
      if (kind == Memory.REFERENCE) {
        if (field == null) {
          ArrayAccess.putRef(target, index, value, run);
        } else {
          FieldAccess.putRef(target, value, field, run);
        }
      } else if (field == null) {
        ArrayAccess.putBits(target, index, bitsOf(value), kind, run);
      } else {
        FieldAccess.putBits(target, bitsOf(value), field, run);
      }
    }

    Object combine(Operation operation, @Nullable Object found, @Nullable Object operand) {
      if (kind == 'F' || kind == 'D') {
        return Boxes.toDouble(found) + Boxes.toDouble(operand); // all that these support
      }
      return switch (operation) {
        case GET_AND_OR -> bitsOf(found) | bitsOf(operand);
        case GET_AND_AND -> bitsOf(found) & bitsOf(operand);
        case GET_AND_XOR -> bitsOf(found) ^ bitsOf(operand);
        default -> bitsOf(found) + bitsOf(operand);
      };
    }

    boolean areSame(@Nullable Object found, @Nullable Object expected) {
      return kind == Memory.REFERENCE ? found == expected : bitsOf(found) == bitsOf(expected);
    }

    private Object box(long bits) {
      return switch (kind) {
        case 'Z' -> Boolean.valueOf(bits != 0);
        case 'B' -> Byte.valueOf((byte) bits);
        case 'C' -> Character.valueOf((char) bits);
        case 'S' -> Short.valueOf((short) bits);
        case 'I' -> Integer.valueOf((int) bits);
        case 'F' -> Float.valueOf(Float.intBitsToFloat((int) bits));
        case 'D' -> Double.valueOf(Double.longBitsToDouble(bits));
        default -> Long.valueOf(bits);
      };
    }

    private long bitsOf(@Nullable Object value) {
      return switch (kind) {
        case 'D' -> Double.doubleToRawLongBits(Boxes.toDouble(value));
        case 'F' -> Float.floatToRawIntBits((float) Boxes.toDouble(value));
        default -> Memory.narrow(Boxes.toLong(value), kind);
      };
    }
  }
}
