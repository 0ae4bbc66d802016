from django.urls import path

from reviews.discussion import views

urlpatterns = [
    path("", views.Discussion.as_view(), name="policy_discussion"),
    path("new/", views.Write.as_view(), name="comment_write"),
    path("<int:comment>/reply/", views.Reply.as_view(), name="comment_reply"),
    path("<int:comment>/answer/", views.Answer.as_view(), name="comment_answer"),
    path("<int:comment>/edit/", views.Edit.as_view(), name="comment_edit"),
    path("<int:comment>/files/<int:document>/", views.CommentFile.as_view(), name="comment_file"),
]
