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
          case 1 -> field(handle, arguments[1], run);
          case 2 -> element(handle, arguments[1], (Integer) arguments[2], run);
          default -> throw run.fail(UNKNOWN_HANDLE);
        };
    Object found = word.get(run);
    switch (operation) {
      case GET -> {}
      case SET, GET_AND_SET -> word.set(arguments[firstOperand], run);
      case GET_AND_ADD -> word.add(found, arguments[firstOperand], run);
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

  private static Word field(VarHandle handle, Object target, Run run) {
    FieldAccess fieldOffset = Layout.of(handle, run).fieldNamed("fieldOffset");
    if (fieldOffset == null) {
      throw run.fail(UNKNOWN_HANDLE);
    }
    long offset = FieldAccess.getBits(handle, fieldOffset, run);
    return new Word(target, offset, Layout.of(target, run).fieldAt(offset, run).kind());
  }

  private static Word element(VarHandle handle, Object array, int index, Run run) {
    if (Layout.of(handle, run).fieldNamed("ashift") == null) {
      throw run.fail(UNKNOWN_HANDLE);
    }
    char kind = ArrayAccess.kindOfElements(array);
    long offset = Layout.of(array, run).firstElementOffset() + (long) index * Memory.sizeOf(kind);
    return new Word(array, offset, kind);
  }

  private record Word(Object target, long offset, char kind) {
    @Nullable Object get(Run run) {
      return kind == Memory.REFERENCE
          ? RawAccess.getRef(run, target, offset)
          : box(RawAccess.getBits(run, target, offset, kind));
    }

    void set(@Nullable Object value, Run run) {
      if (kind == Memory.REFERENCE) {
        RawAccess.putRef(run, target, offset, value);
      } else {
        RawAccess.putBits(run, target, offset, bitsOf(value), kind);
      }
    }

    void add(@Nullable Object found, @Nullable Object delta, Run run) {
      if (kind != 'I' && kind != 'J') {
        throw run.fail(UNKNOWN_HANDLE);
      }
      set(bitsOf(found) + bitsOf(delta), run);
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
        case 'J' -> Boxes.toLong(value);
        default -> (int) Boxes.toLong(value);
      };
    }
  }
}
