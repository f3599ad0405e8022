package io.txsync.checks;

import static com.tngtech.archunit.core.domain.JavaModifier.FINAL;
import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.core.domain.JavaModifier.SYNTHETIC;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaConstructor;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * That a user can name every type in a class's signatures, inherited ones included. A supertype may
 * also be a package-private class of an exported package, as {@code StringBuilder}'s is.
 */
final class ShowOnlyApiTypes extends ArchCondition<JavaClass> {
  /** Every leak that is tolerated, as it would be reported. */
  private static final Set<String> EXCEPTIONS =
      Set.of(
          // A cell is its own storage, which saves an object and a load. It inherits no public
          // member.
          "TxArray extends io.txsync.stm.engine.Location$OfRefs",
          "TxDouble extends io.txsync.stm.engine.Location$OfBits",
          "TxInt extends io.txsync.stm.engine.Location$OfBits",
          "TxIntArray extends io.txsync.stm.engine.Location$OfInts",
          "TxLong extends io.txsync.stm.engine.Location$OfBits",
          "TxLongArray extends io.txsync.stm.engine.Location$OfLongs",
          "TxRef extends io.txsync.stm.engine.Location$OfRef",
          // Through OwnedLock, so that a transaction can give back the locks that its body took.
          "AahtmMutex extends io.txsync.stm.runtime.HeldLock",
          "AahtmPriorityTatasLock extends io.txsync.stm.runtime.HeldLock",
          "AahtmTatasLock extends io.txsync.stm.runtime.HeldLock",
          "AahtmTicketLock extends io.txsync.stm.runtime.HeldLock",
          "OwnedLock extends io.txsync.stm.runtime.HeldLock",
          "ScoutingLock extends io.txsync.stm.runtime.HeldLock",
          "PriorityTatasLock extends io.txsync.stm.runtime.HeldLock",
          "TatasLock extends io.txsync.stm.runtime.HeldLock",
          "TicketLock extends io.txsync.stm.runtime.HeldLock",
          // The back ends share a base class across two modules.
          "CacheLineHtm extends io.txsync.htm.core.AbstractHtm");

  ShowOnlyApiTypes() {
    super("show only types of the API");
  }

  static boolean isApi(JavaClass type) {
    return Libraries.EXPORTED.contains(type.getPackageName())
        && (type.getModifiers().contains(PUBLIC) || type.getModifiers().contains(PROTECTED))
        && type.getEnclosingClass().map(ShowOnlyApiTypes::isApi).orElse(true);
  }

  @Override
  public void check(JavaClass type, ConditionEvents events) {
    List<String> leaks = new ArrayList<>();
    findInSupertypes(type, leaks);
    findInSignatures(type, leaks);
    leaks.stream()
        .map(leak -> type.getSimpleName() + leak)
        .filter(leak -> !EXCEPTIONS.contains(leak))
        .forEach(leak -> events.add(SimpleConditionEvent.violated(type, leak)));
  }

  private static void findInSupertypes(JavaClass type, List<String> leaks) {
    List<JavaType> supertypes = new ArrayList<>(type.getInterfaces());
    type.getSuperclass().ifPresent(supertypes::add);
    for (JavaType supertype : supertypes) {
      for (JavaClass part : supertype.getAllInvolvedRawTypes()) {
        if (isInternal(part) && !Libraries.EXPORTED.contains(part.getPackageName())) {
          leaks.add(" extends " + part.getName());
        }
      }
      if (Libraries.EXPORTED.contains(supertype.toErasure().getPackageName())) {
        findInSupertypes(supertype.toErasure(), leaks);
      }
    }
  }

  private static void findInSignatures(JavaClass type, List<String> leaks) {
    type.getTypeParameters()
        .forEach(
            parameter ->
                find("<" + parameter.getName() + ">", parameter.getAllInvolvedRawTypes(), leaks));
    for (JavaMember member : type.getAllMembers()) {
      if (isVisible(member, type)) {
        find("." + member.getName(), member.getAllInvolvedRawTypes(), leaks);
      }
    }
  }

  private static void find(String place, Set<JavaClass> mentioned, List<String> leaks) {
    mentioned.stream()
        .filter(ShowOnlyApiTypes::isInternal)
        .forEach(type -> leaks.add(place + " mentions " + type.getName()));
  }

  private static boolean isVisible(JavaMember member, JavaClass through) {
    Set<JavaModifier> modifiers = member.getModifiers();
    if (modifiers.contains(SYNTHETIC)
        || (member instanceof JavaConstructor && !member.getOwner().equals(through))) {
      return false;
    }
    return modifiers.contains(PUBLIC)
        || (modifiers.contains(PROTECTED) && !through.getModifiers().contains(FINAL));
  }

  /** Agrona's idle strategy is the one type of another library that the API may show. */
  private static boolean isInternal(JavaClass type) {
    JavaClass element = type.getBaseComponentType();
    return !element.isPrimitive()
        && !element.getName().startsWith("java.")
        && !element.getName().equals("org.agrona.concurrent.IdleStrategy")
        && !isApi(element);
  }
}
