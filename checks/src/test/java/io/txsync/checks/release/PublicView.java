package io.txsync.checks.release;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Modules as their users see them. The view has only the classes that a user can name. Each
 * declares the members, and extends the types, that it inherits through hidden supertypes, so that
 * those can be rearranged without changing the view.
 */
final class PublicView {
  private final Map<String, ClassNode> classes = new TreeMap<>();
  private final Set<String> exported = new HashSet<>();
  private final Set<String> formerlyHidden = new HashSet<>();

  /** Reads the modules in {@code folder}. */
  PublicView(Path folder) throws IOException {
    for (ModuleReference module : ModuleFinder.of(folder).findAll()) {
      for (Exports exports : module.descriptor().exports()) {
        if (!exports.isQualified()) {
          exported.add(exports.source().replace('.', '/'));
        }
      }
      readClasses(module);
    }
    if (exported.isEmpty()) {
      throw new IllegalArgumentException("no module in " + folder + " exports a package");
    }
  }

  /**
   * Also hides the classes that were hidden in {@code older}. No program can have named them, and
   * japicmp takes the interfaces of a superclass that has become public for newly added ones.
   */
  void hideWhatIsHiddenIn(PublicView older) {
    older.classes.keySet().stream().filter(older::isHidden).forEach(formerlyHidden::add);
  }

  private void readClasses(ModuleReference module) throws IOException {
    try (ModuleReader reader = module.open()) {
      for (String name : reader.list().filter(each -> each.matches("[^-]*\\.class")).toList()) {
        try (InputStream in = reader.open(name).orElseThrow()) {
          ClassNode type = new ClassNode();
          new ClassReader(in).accept(type, ClassReader.SKIP_CODE);
          classes.put(type.name, type);
        }
      }
    }
  }

  void writeJar(Path file) throws IOException {
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file))) {
      for (ClassNode type : classes.values()) {
        if (!isHidden(type.name)) {
          ClassWriter writer = new ClassWriter(0);
          flatten(type).accept(writer);
          jar.putNextEntry(new JarEntry(type.name + ".class"));
          jar.write(writer.toByteArray());
        }
      }
    }
  }

  /** Whether this is one of the modules' own classes, and users cannot name it. */
  private boolean isHidden(String name) {
    ClassNode type = classes.get(name);
    if (type == null) {
      return false;
    }
    return (type.access & ACC_PUBLIC) == 0 // which a protected member class also has
        || formerlyHidden.contains(name)
        || !exported.contains(name.substring(0, name.lastIndexOf('/')))
        || (type.nestHostClass != null && isHidden(name.substring(0, name.lastIndexOf('$'))));
  }

  private ClassNode flatten(ClassNode type) {
    List<ClassNode> sources = withHiddenSupertypes(type);
    ClassNode view = new ClassNode();
    type.accept(view);
    while (isHidden(view.superName)) {
      view.superName = classes.get(view.superName).superName;
    }
    view.interfaces =
        sources.stream()
            .flatMap(source -> source.interfaces.stream())
            .filter(name -> !isHidden(name))
            .distinct()
            .toList();

    Map<String, FieldNode> fields = new LinkedHashMap<>();
    Map<String, MethodNode> methods = new LinkedHashMap<>();
    for (ClassNode source : sources) {
      for (FieldNode field : source.fields) {
        if (isAccessible(field.access, type)) {
          fields.putIfAbsent(field.name, field);
        }
      }
      for (MethodNode method : source.methods) {
        if (isAccessible(method.access, type)
            && (source.name.equals(type.name) || isInherited(method, source, type))) {
          methods.putIfAbsent(method.name + method.desc, asMemberOf(type, method));
        }
      }
    }
    view.fields = List.copyOf(fields.values());
    view.methods = List.copyOf(methods.values());
    return view;
  }

  /** Classes come before interfaces, and subtypes first, as in the search for a method. */
  private List<ClassNode> withHiddenSupertypes(ClassNode type) {
    List<ClassNode> types = new ArrayList<>(List.of(type));
    for (String name = type.superName; isHidden(name); name = classes.get(name).superName) {
      types.add(classes.get(name));
    }
    for (int i = 0; i < types.size(); i++) {
      types.get(i).interfaces.stream().filter(this::isHidden).map(classes::get).forEach(types::add);
    }
    return types;
  }

  private static boolean isAccessible(int member, ClassNode through) {
    int visible = has(through.access, ACC_FINAL) ? ACC_PUBLIC : ACC_PUBLIC | ACC_PROTECTED;
    return has(member, visible) && !has(member, ACC_SYNTHETIC);
  }

  /** A concrete class has replaced each abstract method, perhaps under a narrower descriptor. */
  private static boolean isInherited(MethodNode method, ClassNode source, ClassNode heir) {
    return !method.name.equals("<init>")
        && !(has(method.access, ACC_STATIC) && has(source.access, ACC_INTERFACE))
        && (has(heir.access, ACC_ABSTRACT) || !has(method.access, ACC_ABSTRACT));
  }

  /** In a final class, it makes no difference whether a method is final too. */
  private static MethodNode asMemberOf(ClassNode type, MethodNode method) {
    int access = has(type.access, ACC_FINAL) ? method.access & ~ACC_FINAL : method.access;
    String[] exceptions = method.exceptions.toArray(String[]::new);
    return new MethodNode(access, method.name, method.desc, method.signature, exceptions);
  }

  private static boolean has(int access, int flags) {
    return (access & flags) != 0;
  }
}
