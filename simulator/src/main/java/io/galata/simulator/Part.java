package io.galata.simulator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.block.BlockHeader;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftHeader;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One field of a message or block, or one item of a list in it, at any depth. Fields are found by reflection, so one
 * that is added to the protocol is a part from then on.
 *
 * @param owner the part that holds this one; null for the whole
 * @param shape parts of one shape fit in each other's place
 */
record Part(
        @Nullable Part owner,
        int index,
        String name,
        Type shape,
        boolean optional,
        @Nullable Object value) {

    private record Field(RecordComponent component, Type shape, boolean optional) {}

    private record Layout(List<Field> fields, Constructor<?> constructor) {}

    private static final ClassValue<Layout> LAYOUTS = new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
            return layoutOf(type);
        }
    };

    static Part whole(Object value) {
        return new Part(null, 0, "", value.getClass(), false, value);
    }

    /** The part that is this one's field of that name. */
    Part field(String wanted) {
        return children().stream()
                .filter(child -> child.name.equals(wanted))
                .findFirst()
                .orElseThrow();
    }

    List<Part> children() {
        List<Part> children = new ArrayList<>();
        if (value instanceof List<?> items) {
            for (Object item : items) {
                children.add(new Part(this, children.size(), name, itemShape(), false, item));
            }
        } else if (value instanceof IbftHeader header) {
            children.add(new Part(this, 0, "fields", BlockHeader.class, false, header.fields()));
            children.add(new Part(this, 1, "extra", ExtraData.class, false, header.extra()));
        } else if (value instanceof Record) {
            for (Field field : LAYOUTS.get(value.getClass()).fields()) {
                Object held = read(field, value);
                Type type = field.shape() instanceof TypeVariable<?> && held != null ? held.getClass() : field.shape();
                children.add(
                        new Part(this, children.size(), field.component().getName(), type, field.optional(), held));
            }
        }
        return children;
    }

    /** Of a part that is a list. */
    Type itemShape() {
        return ((ParameterizedType) shape).getActualTypeArguments()[0];
    }

    /**
     * This part's value, with one of its children replaced.
     *
     * @throws IllegalArgumentException if no such value can exist
     */
    Object with(int child, @Nullable Object replacement) {
        if (value instanceof List<?> items) {
            List<Object> changed = new ArrayList<>(items);
            changed.set(child, requireNonNull(replacement));
            return List.copyOf(changed);
        }
        if (value instanceof IbftHeader header) {
            return new IbftHeader(
                    replacement instanceof ExtraData extra
                            ? header.fields().withExtraData(extra.encode())
                            : (BlockHeader) requireNonNull(replacement));
        }
        Object record = requireNonNull(value);
        Layout layout = LAYOUTS.get(record.getClass());
        @Nullable Object[] arguments = new Object[layout.fields().size()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = i == child ? replacement : read(layout.fields().get(i), record);
        }
        try {
            return layout.constructor().newInstance(arguments);
        } catch (InvocationTargetException refused) {
            throw new IllegalArgumentException(refused.getCause());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The whole, with this part replaced and nothing else changed. */
    Object replacedBy(Object replacement) {
        return owner == null ? replacement : owner.replacedBy(owner.with(index, replacement));
    }

    /** Such as {@code signed.payload.round}. */
    String path() {
        if (owner == null || owner.owner == null) {
            return name;
        }
        return owner.path() + (owner.value instanceof List ? "[" + index + "]" : "." + name);
    }

    private static @Nullable Object read(Field field, Object record) {
        try {
            return field.component().getAccessor().invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Layout layoutOf(Class<?> type) {
        RecordComponent[] components = type.getRecordComponents();
        List<Field> fields = new ArrayList<>();
        for (RecordComponent component : components) {
            component.getAccessor().setAccessible(true);
            fields.add(new Field(
                    component,
                    component.getGenericType(),
                    component.getAnnotatedType().isAnnotationPresent(Nullable.class)));
        }
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(
                    Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return new Layout(fields, constructor);
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
        }
    }
}
