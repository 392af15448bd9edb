"""A shape as nodes and strips."""

from dsmcore.buckling.identify import default_mesh
from dsmcore.sections.section import Section
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline


def section_of(shape: Shape) -> Section:
    """Divide a shape into the nodes and strips on which its elastic loads are computed.

    Each flat gets six to ten strips, or fewer if it is under two thicknesses wide. Each rounded bend gets six.

    Args:
        shape: A template with its dimensions, or an outline.

    Returns:
        The section, in mm, with its web on x = 0 from y = 0 up.

    Raises:
        SectionError: If no such section can exist.

    References:
        The manual's page "Sections and holes" (docs/theory/sections.md) says how a sigma and an outline are drawn.

    Example:
        >>> import dsmcore
        >>> section = dsmcore.section_of(dsmcore.Shape(section="plain_c", H=100, B=50, t=2))
        >>> len(section.strips)
        22
    """
    return default_mesh(outline(shape)).section
